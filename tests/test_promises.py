"""What released versions offered must stay. promised.json may gain entries, but never lose or change one."""

import json

from assets.plan import make_plan
from countycast.adjustments import Kind
from countycast.project import Project, load_project
from countycast.sections import Counties
from countycast.tables.inputs import INPUTS
from countycast.tables.outputs import GIVABLE, PUBLISHED
from tests.support import DEMO, ROOT


def offered():
    schema = Project.model_json_schema()
    demo = load_project(DEMO / "project.toml")
    maine = demo.model_copy(update={"counties": Counties(method="maine-2021")})
    sections = {"": schema, **schema["$defs"]}
    return {
        "project keys": [
            f"{name.lower()}.{key}".lstrip(".") for name, part in sections.items() for key in part["properties"]
        ],
        "givable": list(GIVABLE),
        "assets": [*make_plan(demo).steps, *make_plan(maine).steps],
        "kinds": [kind.name.lower() for kind in Kind],
        **{f"role {name}": table.names for name, table in INPUTS.items()},
        **{f"table {name}": [f"{c.name} {c.arrow_type}" for c in table.columns] for name, table in PUBLISHED.items()},
    }


def test_nothing_promised_is_withdrawn():
    promised, now = json.loads((ROOT / "tests" / "promised.json").read_text()), offered()
    assert [(what, name) for what, names in promised.items() for name in names if name not in now.get(what, ())] == []
