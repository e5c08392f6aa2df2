"""Seeded pictures for matching, and other views of them with exact truth."""
import functools

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage


@functools.cache
def leaves(seed, size=(640, 480), count=2500):
    """The dead leaves model: shapes of all sizes that cover each other, which gives a photograph's
    statistics. Each picture is drawn once, and is read-only."""
    random = np.random.default_rng(seed)
    picture = Image.new("L", (2 * size[0], 2 * size[1]), 128)
    draw = ImageDraw.Draw(picture)
    for radius in sorted(np.sqrt(size[0] * size[1] / count) * 0.7 / np.sqrt(
            random.uniform(2e-3, 1, count)), reverse=True):
        corners = random.random(2) * picture.size + random.normal(0, radius, (4, 2))
        draw.polygon([tuple(corner) for corner in corners], fill=int(random.integers(20, 236)))
    values = ndimage.gaussian_filter(np.float32(picture.reduce(2)), 0.7)
    values.flags.writeable = False
    return values


def page(seed, size=(800, 1000)):
    """Lines of random letters."""
    random = np.random.default_rng(seed)
    picture = Image.new("L", size, 240)
    font = ImageFont.truetype("DejaVuSerif.ttf", 22)
    for y in range(80, size[1] - 80, 32):
        line = "".join(random.choice(list("etaoinshrdlucmfwyp    "), 50))
        ImageDraw.Draw(picture).text((70, y), line, font=font, fill=20)
    return np.float32(picture)


def stained(seed, stain, size=(640, 480)):
    """One of many sections through the same regions. Each has cells of its own."""
    regions = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=size[::-1]), 9)
    random = np.random.default_rng([seed, stain])
    greys = random.permutation(np.linspace(70, 190, 4))
    cells = ndimage.gaussian_filter(random.normal(size=regions.shape), 1.5)
    return greys[np.digitize(regions / regions.std(), (-0.7, 0, 0.7))] + 25 * cells / cells.std()


def about_the_middle(degrees=0, scale=1, mirrored=False, shift=(0, 0), tilt=0, bend=0):
    """A map between offsets from two pictures' middles. `bend` is in pixels."""
    turn = np.exp(1j * np.radians(degrees))

    def place(p):
        x, y = p[..., 0], p[..., 1]
        z = (-x if mirrored else x) + 1j * y
        z = z + bend / np.sqrt(2) * (np.sin(y / 110 + 1) * np.cos(x / 200)
                                     + 1j * np.sin(x / 130) * np.cos(y / 170 + 2))
        z = z * turn * scale / (1 + tilt * x) + complex(*shift)
        return np.stack([z.real, z.imag], -1)
    return place


def view(picture, place, size=None):
    """The picture as seen through `place`, with NaN where it shows nothing, and the true sources
    and targets of a grid over the rest."""
    width, height = size or picture.shape[::-1]
    targets = np.stack(np.meshgrid(np.arange(width), np.arange(height)), -1) + 0.5
    sources = place(targets - (width / 2, height / 2)) + np.array(picture.shape[::-1]) / 2
    step = np.linalg.norm(sources[height // 2, width // 2] - sources[height // 2, width // 2 + 1])
    sharp = ndimage.gaussian_filter(picture, 0.5 * np.sqrt(max(0, step ** 2 - 1)))
    seen = ndimage.map_coordinates(sharp, [sources[..., 1] - 0.5, sources[..., 0] - 0.5],
                                   cval=np.nan)
    grid = np.s_[8::16, 8::16]
    shown = np.isfinite(seen[grid])
    return seen, sources[grid][shown], targets[grid][shown]


def save_grey(path, values, border=None):
    """NaN becomes `border`, or transparent."""
    grey = np.uint8(np.nan_to_num(values, nan=border or 0).clip(0, 255).round())
    planes = np.dstack([grey, np.uint8(255 * np.isfinite(values))]) if border is None else grey
    Image.fromarray(planes).save(path, compress_level=1)
    return path
