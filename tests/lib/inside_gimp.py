"""Runs in GIMP's Python, and does there what the tests ask. Images and items are passed by id."""
import traceback
from multiprocessing.connection import Client

import gi
gi.require_version("Gimp", "3.0")
from gi.repository import Gegl, Gimp, Gio  # noqa: E402

Image = Gimp.Image.get_by_id
Item = Gimp.Item.get_by_id
# GIMP cannot list its displays. These are the ones that show() made, each with its last image.
image_of_display = {}


def serve(address):
    Gegl.init(None)
    with Client(address) as connection:
        while request := connection.recv():
            try:
                connection.send((True, globals()[request[0]](*request[1], **request[2])))
            except Exception:
                connection.send((False, traceback.format_exc()))


def evaluate(expression):
    return eval(expression)


def execute(code):
    exec(code, {})


def arguments(procedure="plug-in-rubbersheet"):
    return [[a.name, a.value_type.name] for a in
            Gimp.get_pdb().lookup_procedure(procedure).get_arguments()]


def return_values(procedure):
    return [[a.name, a.value_type.name] for a in
            Gimp.get_pdb().lookup_procedure(procedure).get_return_values()]


def pairings():
    argument = Gimp.get_pdb().lookup_procedure("plug-in-rubbersheet").find_argument("pairing")
    return Gimp.param_spec_choice_get_choice(argument).list_nicks()


def open_image(path, canvas=None, offset=(0, 0)):
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path(str(path)))
    if canvas:
        image.resize(*canvas, *offset)
    return image.get_id(), image.get_layers()[0].get_id()


def save_image(image, path):
    assert Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, Image(image),
                          Gio.File.new_for_path(str(path)), None)


def add_path(image, name, strokes, closed=False):
    path = Gimp.Path.new(Image(image), name)
    for anchors in strokes:
        path.stroke_new_from_points(Gimp.PathStrokeType.BEZIER,
                                    [v for anchor in anchors for v in anchor * 3], closed)
    Image(image).insert_path(path, None, 0)
    return path.get_id()


def anchors(image):
    """For each path from the top down, the coordinates of its first stroke's anchors."""
    strokes = [p.stroke_get_points(p.get_strokes()[0])[1] for p in Image(image).get_paths()]
    return [[v for i, v in enumerate(numbers) if i % 6 in (2, 3)] for numbers in strokes]


def add_filter(drawable, operation):
    Item(drawable).append_filter(Gimp.DrawableFilter.new(Item(drawable), operation, operation))


def put_in_group(image, layer):
    group = Gimp.GroupLayer.new(Image(image), "group")
    Image(image).insert_layer(group, None, 0)
    Image(image).reorder_item(Item(layer), group, 0)
    return group.get_id()


def add_text(image, text):
    layer = Gimp.TextLayer.new(Image(image), text, Gimp.context_get_font(), 40, Gimp.Unit.pixel())
    Image(image).insert_layer(layer, None, 0)
    return layer.get_id()


def selection_as(image, layer, kind):
    if kind == "channel":
        return Gimp.Selection.save(Image(image)).get_id()
    mask = Item(layer).create_mask(Gimp.AddMaskType.SELECTION)
    Item(layer).add_mask(mask)
    return mask.get_id()


def select(image, *rect, shape="ellipse"):
    getattr(Image(image), "select_" + shape)(Gimp.ChannelOps.REPLACE, *rect)


def run_procedure(name, image, drawables, arguments, mode="NONINTERACTIVE"):
    """Returns its values, or None, and its error message, or None."""
    procedure = Gimp.get_pdb().lookup_procedure(name)
    config = procedure.create_config()
    config.set_property("run-mode", getattr(Gimp.RunMode, mode))
    config.set_property("image", Image(image))
    config.set_core_object_array("drawables", [Item(drawable) for drawable in drawables])
    for key, value in arguments.items():
        spec = procedure.find_argument(key.replace("_", "-"))
        is_item = spec.value_type.is_a(Gimp.Item)
        config.set_property(spec.name, Item(value) if is_item and value else value)
    values = procedure.run(config)
    if values.index(0) == Gimp.PDBStatusType.SUCCESS:
        return values, None
    return None, Gimp.get_pdb().get_last_error()


def warp(image, drawable, mode="NONINTERACTIVE", **arguments):
    """Returns None, or the procedure's error message."""
    return run_procedure("plug-in-rubbersheet", image, [drawable], arguments, mode)[1]


def new_stack(width, height, precision="U16_NON_LINEAR"):
    return Gimp.Image.new_with_precision(width, height, Gimp.ImageBaseType.GRAY,
                                         getattr(Gimp.Precision, precision)).get_id()


def add_frame(image, name, size, data, offset=(0, 0), encoding="Y' u16"):
    """Puts a grey layer on top."""
    layer = Gimp.Layer.new(Image(image), name, *size, Gimp.ImageType.GRAY_IMAGE, 100,
                           Gimp.LayerMode.NORMAL)
    Image(image).insert_layer(layer, None, 0)
    layer.set_offsets(*offset)
    buffer = layer.get_buffer()
    buffer.set(Gegl.Rectangle.new(0, 0, *size), encoding, data)
    buffer.flush()
    layer.update(0, 0, *size)
    return layer.get_id()


def shown_alone(image, name, encoding="Y'A u16"):
    """What the image shows with only the top-level layer of this name visible."""
    layers = Image(image).get_layers()
    for layer in layers:
        layer.set_visible(layer.get_name() == name)
    shown = Gimp.Layer.new_from_visible(Image(image), Image(image), "visible")
    pixels = pixels_of(shown, encoding)
    shown.delete()
    for layer in layers:
        layer.set_visible(True)
    return pixels


def select_layers(image, layers):
    Image(image).set_selected_layers([Item(layer) for layer in layers])


def align(image, layers, reference=None, **arguments):
    """Returns whether it succeeded, and its report or its error message."""
    values, error = run_procedure("plug-in-rubbersheet-align", image, layers,
                                  {"reference_layer": reference, **arguments})
    return (False, error) if values is None else (True, values.index(1))


def morph(image, layers, second=None, **arguments):
    """Returns the new image, or the procedure's error message."""
    values, error = run_procedure("plug-in-rubbersheet-morph", image, layers,
                                  {"second_layer": second, **arguments})
    return error if values is None else values.index(1).get_id()


def images():
    return {image.get_id() for image in Gimp.get_images()}


def frames(image, encoding="R'G'B'A u8"):
    """The layers' pixels, from the bottom up."""
    return [pixels_of(layer, encoding) for layer in reversed(Image(image).get_layers())]


def stored_layers(image):
    """The layers' own bytes, from the bottom up. An indexed layer gives its colours."""
    return [pixels_of(layer, "R'G'B' u8" if layer.is_indexed() else None)
            for layer in reversed(Image(image).get_layers())]


def pixels_of(drawable, encoding="R'G'B'A u8"):
    width, height = drawable.get_width(), drawable.get_height()
    return height, width, drawable.get_buffer().get(Gegl.Rectangle.new(0, 0, width, height), 1,
                                                    encoding, Gegl.AbyssPolicy.NONE)


def projection(image):
    layer = Gimp.Layer.new_from_visible(Image(image), Image(image), "visible")
    pixels = pixels_of(layer)
    layer.delete()
    return pixels


def draw(image):
    Gimp.Layer.new_from_visible(Image(image), Image(image), "visible").delete()


def own_pixels(drawable):
    return pixels_of(Item(drawable))


def filters(drawable):
    """Each filter's operation and settings, from the top of the stack down."""
    return [{"operation": f.get_operation_name(),
             **{p.name: f.get_config().get_property(p.name)
                for p in f.get_config().list_properties()
                if isinstance(f.get_config().get_property(p.name), (str, int, float))}}
            for f in Item(drawable).get_filters()]


def state(image):
    """What must not change when nothing is applied."""
    image = Image(image)
    return {"dirty": image.is_dirty(), "selection": pixels_of(image.get_selection(), "Y u8"),
            "channels": len(image.get_channels()), "paths": len(image.get_paths()),
            "selected": [item.get_id() for item in image.get_selected_drawables()],
            "layers": [(layer.has_alpha(), len(layer.get_filters()), layer.get_offsets()[1:],
                        layer.get_width(), layer.get_height()) for layer in image.get_layers()]}


def show(image):
    display = Gimp.Display.new(Image(image))
    Image(image).clean_all()
    Gimp.displays_flush()
    image_of_display[display.get_id()] = image
    return display.get_id()


def close_all():
    for image in Gimp.get_images():
        image.clean_all()
    for display, image in image_of_display.items():
        # An image goes with its last display, and the last display stays as the empty window.
        if Gimp.Display.id_is_valid(display) and Gimp.Image.id_is_valid(image):
            Gimp.Display.get_by_id(display).delete()
    for image in Gimp.get_images():
        image.delete()
