"""Works through the manual's walk-throughs in the real GIMP, and saves their screenshots."""
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import drawn_stars
import manual_pictures
import pictures
import project
from command import mapped, output
from desktop import Desktop, wait_for
from editor_driver import EditorDriver
from gimp_process import Gimp, add_frame
from pixels import save

SKEW = "170,40 215,75 470,40 500,50 470,440 560,420 170,440 120,380"
WOBBLE = "50,240 62,225 320,50 335,58 590,240 580,262 320,430 300,425 320,240 332,236"


def shoot(editor, name):
    editor.desktop.do("mousemove", 1360, 760)
    save(editor.window(), project.TOP / "docs" / "pictures" / f"{name}.png")
    editor.close("alt+c")


def show(gimp, picture, name):
    picture.save(folder / name)
    image, layer = gimp.open_image(folder / name)
    gimp.evaluate(f"Item({layer}).set_name({name!r})")
    return image, layer


with tempfile.TemporaryDirectory() as scratch, Desktop() as desktop, Gimp(desktop.display) as gimp:
    folder, editor = Path(scratch), EditorDriver(desktop)
    smile = project.TOP / "examples" / "smile.txt"

    image = gimp.new_stack(400, 300, "U16_LINEAR")
    for name, view in ("first frame", drawn_stars.turned(0)), ("second", drawn_stars.turned(25)):
        add_frame(gimp, image, name, drawn_stars.frame(view, peak=400), encoding="Y u16")
    display = gimp.show(image)
    editor.open_from_menu()
    editor.press("alt+3", "alt+h", "alt+i", "alt+s")
    shoot(editor, "stars")
    gimp.evaluate(f"Gimp.Display.get_by_id({display}).delete()")

    smiling = manual_pictures.warped(pictures.face(), f"points-file={smile}", "pin=edges")
    other, _ = show(gimp, Image.fromarray(np.asarray(smiling)[..., 2::-1]), "blue.png")
    image, _ = show(gimp, pictures.face(), "face.png")
    display = gimp.show(image)
    morph = EditorDriver(desktop, "^Rubber Sheet Morph$")
    morph.open_by_search("morph")
    desktop.keys("alt+i")
    desktop.focus("Import Points")
    morph.choose_file(smile)
    desktop.focus(morph.title)
    shoot(morph, "morph-dialog")
    gimp.evaluate(f"Gimp.Display.get_by_id({display}).delete(), Image({other}).delete()")

    show(gimp, pictures.cells(0), "first stain.png")
    wobbly = manual_pictures.warped(pictures.cells(1), "points=" + WOBBLE)
    image, layer = show(gimp, wobbly, "second stain.png")
    targets = np.array([(x, y) for x in (150, 320, 490) for y in (150, 330)], float)
    gimp.warp(image, layer, smoothing=0.001,
              points=project.points_text(mapped(WOBBLE, targets, "target"), targets))
    gimp.show(image)
    editor.open_from_menu()
    editor.press("alt+3", "alt+r", "alt+s")
    shoot(editor, "align")

    image, layer = show(gimp, pictures.face(), "face.png")
    gimp.warp(image, layer, points_file=str(smile), pin="edges")
    gimp.show(image)
    editor.open_from_menu()
    shoot(editor, "editor")

    image, layer = show(gimp, pictures.face(), "face.png")
    gimp.select(image, 190, 215, 260, 150)
    gimp.warp(image, layer, points="248,286 240,266  392,286 400,266  320,300 320,320",
              use_selection=True, pin="edges")
    gimp.show(image)
    editor.open_from_menu()
    editor.press("ctrl+a")
    shoot(editor, "selection")

    image, layer = show(gimp, pictures.face(), "face.png")
    rows = [[tuple(map(float, point.split(","))) for point in line.split()] for line in
            output("convert", "--points-file", smile, "--format", "imagemagick").splitlines()]
    for side, name in enumerate(["source", "target"]):
        gimp.add_path(image, name, [[row[side] for row in rows]])
    gimp.show(image)
    editor.open_from_menu()
    editor.press("alt+u")
    shoot(editor, "paths")

    photograph = manual_pictures.warped(
        pictures.page(), "points=" + SKEW, "model=perspective", "abyss-policy=clamp")
    image, layer = show(gimp, photograph, "page.png")
    gimp.show(image)
    editor.open_from_menu()
    at = editor.mapping(np.asarray(photograph)[0, 0, :3], 640)
    editor.choose((-170, 92), 5)
    for corner in np.array(SKEW.replace(",", " ").split(), float).reshape(4, 2, 2)[:, 1]:
        editor.click(*at(*corner))
    shoot(editor, "page")

    (folder / "matches.csv").write_text("id,u,v,s,t\n7,100,20,110,25\n9,40,30,50,35\n")
    editor.open_from_menu()
    prompt = EditorDriver(desktop, "^Import Points$")
    editor.press("alt+2", "alt+i")
    chooser = desktop.focus(prompt.title)
    prompt.choose_file(folder / "matches.csv")
    wait_for(lambda: desktop.find(prompt.title) not in ("", chooser), "the choice of columns")
    desktop.focus(prompt.title)
    for steps in 2, 3, 4, 5:
        prompt.press("Tab")
        desktop.keys(*["Down"] * steps)
    shoot(prompt, "columns")
