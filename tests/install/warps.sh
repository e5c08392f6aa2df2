#!/usr/bin/env bash
# Fails unless the installed command, operation and plug-in all work. It needs only gegl and GIMP,
# so that it can run where nothing else is installed.
set -euo pipefail
picture=$(realpath "$(dirname "$0")/../fixtures/format-1/input.png")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
[ -n "${APPDIR:-}" ] || unset GEGL_PATH

# A half turn moves every pixel, and is the same as mirroring both ways.
points='0,0 96,64 96,64 0,0'
[ "$(echo 10 20 | rubbersheet map --points "$points" --to target)" = '86 44' ]
gegl "$picture" -o gegl.png -- rubbersheet:warp "points=$points" >log 2>&1
gimp-console -i --quit --batch-interpreter python-fu-eval -b "
def load(name):
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path(name))
    return image, image.get_layers()[0]
def pixels(image):
    return Gimp.Layer.new_from_visible(image, image, '').get_buffer().get(
        Gegl.Rectangle.new(0, 0, 96, 64), 1, \"R'G'B'A u8\", Gegl.AbyssPolicy.NONE)
turned, _ = load('$picture')
turned.rotate(Gimp.RotationType.DEGREES180)
image, layer = load('$picture')
procedure = Gimp.get_pdb().lookup_procedure('plug-in-rubbersheet')
config = procedure.create_config()
config.set_property('image', image)
config.set_core_object_array('drawables', [layer])
config.set_property('points', '$points')
procedure.run(config)
print(Gimp.get_pdb().get_last_error())
if layer.get_filters() and pixels(image) == pixels(turned) == pixels(load('$scratch/gegl.png')[0]):
    open('$scratch/same', 'w').close()
" >>log 2>&1 || true
# Nothing may complain of us, not even of a second copy, though GIMP names any plug-in that it finds
# twice. On a busy machine, it can also close the pipe before a plug-in has said goodbye.
harmless='^Skipping duplicate plug-in|gimp_flush\(\): error: Broken pipe'
if [ ! -e same ] || grep -vE "$harmless" log | grep -i rubbersheet; then cat log && exit 1; fi
echo "The command, gegl and GIMP all warp."
