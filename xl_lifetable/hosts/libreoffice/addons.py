"""The Life tables menu, as LibreOffice's configuration describes it. It loads no Python."""

from xml.sax.saxutils import escape

from xl_lifetable.hosts.menu.commands import TITLE, by_group

MENU_SERVICE = "org.xllifetable.Menu"
_WHERE = "com.sun.star.sheet.SpreadsheetDocument,com.sun.star.frame.StartModule"


def addons_configuration() -> str:
    items = list[str]()
    for commands in by_group().values():
        if items:
            items.append(_properties(URL="private:separator"))
        items += [
            _properties(
                URL=f"service:{MENU_SERVICE}?{one.key}",
                Title=one.label,
                Target="_self",
                Context=_WHERE,
            )
            for one in commands
        ]
    nodes = "".join(_node(f"m{number:02}", item) for number, item in enumerate(items))
    menu = f'{_properties(Title=TITLE, Context=_WHERE)}<node oor:name="Submenu">\n{nodes}</node>'
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<oor:component-data oor:name="Addons" '
        'oor:package="org.openoffice.Office" xmlns:oor="http://openoffice.org/2001/registry">\n'
        f'<node oor:name="AddonUI"><node oor:name="OfficeMenuBar">{_node(MENU_SERVICE, menu)}'
        "</node></node></oor:component-data>\n"
    )


def _node(name: str, body: str) -> str:
    return f'<node oor:name="{name}" oor:op="replace">{body}</node>\n'


def _properties(**values: str) -> str:
    return "".join(
        f'<prop oor:name="{name}"><value>{escape(value)}</value></prop>'
        for name, value in values.items()
    )
