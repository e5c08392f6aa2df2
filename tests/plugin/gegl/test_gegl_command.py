import shutil

import numpy as np
import pytest

import project
from graphs import run_gegl
from pixels import load, noise, save


@pytest.fixture
def image(tmp_path):
    (tmp_path / "pictures").mkdir()
    pixels = noise(200, 150)
    pixels[..., 3] = 255
    save(pixels, tmp_path / "pictures" / "in.png")
    return pixels


def chain(folder, *properties, env=None):
    log = run_gegl("pictures/in.png", "-o", "out.png", "--", "rubbersheet:warp", *properties,
                   cwd=folder, env=env)
    return load(folder / "out.png"), log


def test_a_chain_takes_points_as_text(image, tmp_path):
    out, log = chain(tmp_path, "points=0,0 10,20", "sampler=lanczos", "abyss-policy=loop")
    assert np.array_equal(out, np.roll(image, (20, 10), (0, 1)))
    assert "rubbersheet" not in log


def test_a_points_file_is_relative_to_the_working_directory(image, tmp_path):
    (tmp_path / "p é.txt").write_text("0,0 3,0\n")
    out, _ = chain(tmp_path, "points-file=p é.txt")
    assert np.array_equal(out[:, 3:], image[:, :-3])


def test_an_xml_graph(image, tmp_path):
    (tmp_path / "graph.xml").write_text("""<gegl>
      <node operation='rubbersheet:warp'><params>
        <param name='points'>0,0 8,0</param><param name='amount'>0.5</param>
        <param name='abyss-policy'>loop</param>
      </params></node>
      <node operation='gegl:load'><params><param name='path'>pictures/in.png</param></params></node>
    </gegl>""")
    run_gegl("graph.xml", "-o", "out.png", cwd=tmp_path)
    assert np.array_equal(load(tmp_path / "out.png"), np.roll(image, 4, 1))


@pytest.mark.parametrize("setting, reason", [
    ("points=1,2 3", "pair 1 has only 3 numbers"),
    ("points=0,0 5,5 9,9 5,5 1,7 2,8", "Pairs 1 and 2"),
    ("points-file=absent.txt", "absent.txt: there is no such file"),
])
def test_unusable_points_warn_once_and_pass_the_image_through(image, tmp_path, setting, reason):
    out, log = chain(tmp_path, "extent=fit", setting)
    assert np.array_equal(out, image)
    assert log.count(reason) == 1 and log.count("Rubbersheet-WARNING") == 1


def test_messages_keep_their_quotation_marks(image, tmp_path):
    _, log = chain(tmp_path, "points=1,2 3,four")
    assert '"four" is not a number' in log or "“four” is not a number" in log


def test_columns_are_chosen_and_the_file_is_checked_against_the_picture(image, tmp_path):
    (tmp_path / "p.csv").write_text("u,v,s,t\n303,0,300,0\n")
    out, log = chain(tmp_path, "points-file=p.csv", "columns=s,t,u,v,units=pixels")
    assert np.array_equal(out[:, 3:], image[:, :-3])
    assert "p.csv: read as a table" in log and "1 source of 1 lies outside" in log


def test_coordinates_can_be_saved(image, tmp_path):
    run_gegl("pictures/in.png", "-o", "field.npy", "--", "rubbersheet:warp", "points=0,0 3,4",
             "render=coordinates", cwd=tmp_path)
    assert tuple(np.load(tmp_path / "field.npy")[100, 190, :2]) == (187.5, 96.5)


def test_the_fit_runs_once(image, tmp_path):
    _, log = chain(tmp_path, "points=50,50 60,60", "pin=edges", "amount=0.5", "sampler=linear",
                   env={"G_MESSAGES_DEBUG": "Rubbersheet"})
    assert log.count("Fitting") == 1


def test_a_second_copy_of_the_operation_stays_quiet(image, tmp_path):
    (tmp_path / "second").mkdir()
    shutil.copy(project.OPERATION, tmp_path / "second")
    out, log = chain(tmp_path, "points=0,0 10,20", "abyss-policy=loop",
                     env={"GEGL_PATH": f"{project.gegl_path()}:{tmp_path / 'second'}"})
    assert np.array_equal(out, np.roll(image, (20, 10), (0, 1)))
    assert "rubbersheet" not in log.lower()
