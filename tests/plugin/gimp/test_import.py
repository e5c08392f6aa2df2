"""Importing a table in the editor, on the screen."""
import pytest

from desktop import wait_for

IMPORT = "Import Points"


@pytest.fixture(scope="module")
def gimp(gimp_on_screen):
    return gimp_on_screen


def stored_rows(gimp, layer):
    stored, = wait_for(lambda: gimp.filters(layer), "the filter")
    return [line for line in stored["points"].splitlines()[1:] if "(border)" not in line]


def test_the_columns_of_an_ambiguous_table_are_chosen(desktop, gimp, editor, picture, tmp_path):
    (tmp_path / "p.csv").write_text("id,u,v,s,t\na,0.5,0.4,0.25,0.2\nb,0.75,0.8,0.8,0.9\n")
    image, layer = gimp.open_image(picture)
    gimp.show(image)
    editor.open_from_menu()
    desktop.keys("alt+2", "alt+i")
    seen = {""}

    def next_prompt():
        """All three have one title."""
        wait_for(lambda: desktop.find(IMPORT) not in seen, "the next prompt")
        seen.add(desktop.focus(IMPORT))
        editor.settle()
    next_prompt()
    editor.choose_file(tmp_path / "p.csv")
    next_prompt()
    # The first column holds the names already. The others become target x, y and source x, y.
    for steps in 4, 5, 2, 3:
        editor.press("Tab")
        desktop.keys(*["Down"] * steps)
    editor.settle()
    desktop.keys("alt+o")
    next_prompt()  # Whether these are fractions.
    desktop.keys("alt+o")
    wait_for(lambda: not desktop.find(IMPORT), "the import")
    desktop.focus(editor.title)
    editor.close()
    assert stored_rows(gimp, layer) == ['50,30 100,60 name="a"', '160,135 150,120 name="b"']
