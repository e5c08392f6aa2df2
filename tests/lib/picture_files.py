"""Picture files of any depth: through the vips command, and FITS by its standard."""
import struct
import subprocess
import tempfile
from pathlib import Path

import numpy as np

FORMATS = {"uint8": "uchar", "int8": "char", "uint16": "ushort", "int16": "short",
           "uint32": "uint", "int32": "int", "float32": "float", "complex64": "complex",
           "float64": "double"}
BLOCK = 2880


def vips(*arguments):
    subprocess.run(["vips", *map(str, arguments)], check=True)


def store(pixels, path, options="", kind=None):
    if path.suffix == ".fits":
        return store_fits(pixels, path)
    height, width, bands = pixels.shape
    wide = pixels.dtype == np.uint16
    kind = kind or (("rgb16" if wide else "srgb") if bands in (3, 4) else
                    "grey16" if wide else "b-w")
    with tempfile.NamedTemporaryFile() as raw:
        pixels.tofile(raw.name)
        vips("rawload", raw.name, f"{path}{options}", width, height, bands,
             "--format", FORMATS[pixels.dtype.name], "--interpretation", kind)
    return path


def fetch(path):
    """Rows, columns and channels, in the file's own type."""
    if path.suffix == ".fits":
        return fetch_fits(path)[0]
    with tempfile.TemporaryDirectory() as folder:
        vips("copy", path, Path(folder) / "copy.v")
        data = (Path(folder) / "copy.v").read_bytes()
    width, height, bands, _, form = struct.unpack_from("=5i", data, 4)
    return np.frombuffer(data, list(FORMATS)[form], width * height * bands, 64).reshape(
        height, width, bands)


def store_fits(pixels, path, cards=()):
    """Rows run upwards, and only bytes are unsigned unless BZERO shifts them."""
    height, width, bands = pixels.shape
    kind, bits = pixels.dtype.kind, 8 * pixels.itemsize
    keys = {"SIMPLE": "T", "BITPIX": -bits if kind == "f" else bits, "NAXIS": 2 + (bands > 1),
            "NAXIS1": width, "NAXIS2": height, **({"NAXIS3": bands} if bands > 1 else {})}
    if kind == "u" and bits > 8:
        keys.update(BZERO=2 ** (bits - 1), BSCALE=1)
        pixels = (pixels.astype(np.int64) - keys["BZERO"]).astype(f"i{pixels.itemsize}")
    lines = [f"{key:8}= {value:>20}" for key, value in keys.items()] + [*cards, "END"]
    header = "".join(line.ljust(80) for line in lines).encode()
    data = pixels[::-1].transpose(2, 0, 1).astype(pixels.dtype.newbyteorder(">")).tobytes()
    path.write_bytes(header + b" " * (-len(header) % BLOCK) + data + bytes(-len(data) % BLOCK))
    return path


def fetch_fits(path):
    """The pixels, and the header's cards."""
    data, cards = path.read_bytes(), []
    while (card := data[80 * len(cards):][:80].decode().rstrip()) != "END":
        cards.append(card)
    keys = {card[:8].strip(): card[10:].split("/")[0] for card in cards}
    bits = int(keys["BITPIX"])
    shape = int(keys.get("NAXIS3", 1)), int(keys["NAXIS2"]), int(keys["NAXIS1"])
    kind = ("f" if bits < 0 else "u" if bits == 8 else "i") + str(abs(bits) // 8)
    start = (80 * len(cards) // BLOCK + 1) * BLOCK
    pixels = np.frombuffer(data, ">" + kind, np.prod(shape), start).astype(kind)
    if zero := int(float(keys.get("BZERO", 0))):
        pixels = (pixels.astype(np.int64) + zero).astype("u" + kind[1:])
    return pixels.reshape(shape).transpose(1, 2, 0)[::-1], cards
