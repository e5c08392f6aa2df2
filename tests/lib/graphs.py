"""Small GEGL graphs, through the C API and through the gegl command."""
import ctypes as c
import os
import subprocess

import numpy as np

import project

os.environ["GEGL_PATH"] = project.gegl_path()
os.environ["GEGL_MIPMAP_RENDERING"] = "1"

gegl = c.CDLL("libgegl-0.4.so.0", mode=c.RTLD_GLOBAL)
for function in ("gegl_node_new", "gegl_node_create_child", "gegl_buffer_new", "babl_format",
                 "babl_format_with_space", "babl_space", "gegl_config"):
    getattr(gegl, function).restype = c.c_void_p
TYPES = {"u8": np.uint8, "u16": np.uint16, "u32": np.uint32, "half": np.float16,
         "float": np.float32, "double": np.float64}


class Rectangle(c.Structure):
    _fields_ = [(name, c.c_int) for name in ("x", "y", "width", "height")]

    def values(self):
        return self.x, self.y, self.width, self.height


gegl.gegl_node_get_bounding_box.restype = Rectangle
gegl.gegl_init(None, None)


def babl_format(name, space="sRGB"):
    return c.c_void_p(gegl.babl_format_with_space(
        name.encode(), c.c_void_p(gegl.babl_space(space.encode()))))


def set_threads(count):
    gegl.g_object_set(c.c_void_p(gegl.gegl_config()), b"threads", count, None)


class EnumValue(c.Structure):
    _fields_ = [("value", c.c_int), ("name", c.c_char_p), ("nick", c.c_char_p)]


class EnumClass(c.Structure):
    _fields_ = [("type", c.c_size_t), ("minimum", c.c_int), ("maximum", c.c_int),
                ("count", c.c_uint), ("values", c.POINTER(EnumValue))]


class ParamSpec(c.Structure):
    _fields_ = [("klass", c.c_void_p), ("name", c.c_char_p), ("flags", c.c_int),
                ("value_type", c.c_size_t), ("private", c.c_void_p * 5)]

    def describe(self):
        """From the fields that each kind of GParamSpec has after these."""
        def own(kind, count=1, offset=0):
            return list((kind * count).from_address(c.addressof(self) + c.sizeof(self) + offset))
        kind = gegl.g_type_name(c.c_size_t(self.value_type)).decode()
        if kind in ("gint", "gdouble"):
            *limits, default = own(c.c_int if kind == "gint" else c.c_double, 3)
            return {"type": kind, "default": default, "range": limits}
        if kind == "gboolean":
            return {"type": kind, "default": bool(own(c.c_int)[0])}
        if kind == "gchararray":
            return {"type": kind, "default": (own(c.c_char_p)[0] or b"").decode()}
        enum, default = own(c.POINTER(EnumClass))[0][0], own(c.c_int, 1, c.sizeof(c.c_void_p))[0]
        values = {v.nick.decode(): v.value for v in enum.values[:enum.count]}
        return {"type": "enum", "default": next(k for k in values if values[k] == default),
                "values": values}


def properties_of(operation):
    gegl.gegl_operation_list_properties.restype = c.POINTER(c.POINTER(ParamSpec))
    gegl.g_type_name.restype = c.c_char_p
    count = c.c_uint()
    specs = gegl.gegl_operation_list_properties(operation.encode(), c.byref(count))
    return [spec[0] for spec in specs[:count.value]]


class Buffer:
    def __init__(self, pixels, encoding="R'G'B'A u8", origin=(0, 0), space="sRGB", size=None):
        self.format = babl_format(encoding, space)
        self.pointer = c.c_void_p(gegl.gegl_buffer_new(
            c.byref(Rectangle(*origin, *(size or pixels.shape[1::-1]))), self.format))
        self.write(pixels, origin)

    def write(self, pixels, origin):
        pixels = np.ascontiguousarray(pixels)
        gegl.gegl_buffer_set(self.pointer, c.byref(Rectangle(*origin, *pixels.shape[1::-1])), 0,
                             self.format, c.c_void_p(pixels.ctypes.data), 0)

    def __del__(self):
        gegl.g_object_unref(self.pointer)


class Node:
    """An operation, fed by a Buffer or another Node. Python floats are doubles, ints are ints."""
    TEXTS = ("points", "region", "points_file", "points_size", "target_file", "path")

    def __init__(self, operation, source=None, **properties):
        self.operation = operation
        self.graph = c.c_void_p(gegl.gegl_node_new())
        self.pointer = c.c_void_p(gegl.gegl_node_create_child(self.graph, operation.encode()))
        self.set(**properties)
        self.sources = []
        if source is not None:
            self.connect(source, "input")

    def connect(self, source, pad):
        node = Node("gegl:buffer-source", buffer=source) if isinstance(source, Buffer) else source
        self.sources += [source, node]
        gegl.gegl_node_connect_to(node.pointer, b"output", self.pointer, pad.encode())

    def set(self, **properties):
        for key, value in properties.items():
            name = key.replace("_", "-").encode()
            if isinstance(value, Buffer):
                value = value.pointer
            elif isinstance(value, float):
                value = c.c_double(value)
            elif key in self.TEXTS:
                value = str(value).encode()
            elif isinstance(value, str):
                spec, = [s for s in properties_of(self.operation) if s.name == name]
                value = spec.describe()["values"][value]
            gegl.gegl_node_set(self.pointer, name, value, None)

    def bounds(self):
        return gegl.gegl_node_get_bounding_box(self.pointer).values()

    def pixels(self, encoding="R'G'B'A u8", rect=None, scale=1.0, space="sRGB", cached=False):
        rect = Rectangle(*(rect or self.bounds()))
        form = babl_format(encoding, space)
        out = np.zeros((rect.height, rect.width, gegl.babl_format_get_n_components(form)),
                       TYPES[encoding.split()[1]])
        gegl.gegl_node_blit(self.pointer, c.c_double(scale), c.byref(rect), form,
                            c.c_void_p(out.ctypes.data), 0, int(cached))
        return out

    def process(self, rect=None):
        gegl.gegl_node_blit(self.pointer, c.c_double(1),
                            c.byref(Rectangle(*(rect or self.bounds()))), None, None, 0, 0)

    def __del__(self):
        gegl.g_object_unref(self.graph)


def warp(source, **properties):
    return Node("rubbersheet:warp", source, **properties)


def run_gegl(*arguments, cwd=None, env=None):
    """Runs the gegl command, and returns what it logged."""
    done = subprocess.run(["gegl", *map(str, arguments)], cwd=cwd, capture_output=True,
                          errors="replace",
                          env={**os.environ, "LC_ALL": "C.UTF-8", **(env or {})}, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr
