"""New from template, Check installation and Help."""

from xl_lifetable.hosts.diagnosis import examine
from xl_lifetable.hosts.manual import installed_manual
from xl_lifetable.hosts.menu.context import Context
from xl_lifetable.hosts.menu.replies import Reply, tell
from xl_lifetable.templates.built_in import TEMPLATES, template_path


def new(context: Context) -> list[Reply]:
    choices = [f"{name}: {purpose}" for name, purpose in TEMPLATES.items()]
    chosen = context.ask("template", "choice", "Which template?", choices)
    return [Reply("open", str(template_path(chosen.partition(":")[0])))]


def doctor(context: Context) -> list[Reply]:
    return [tell("\n".join(f"{one.state}  {one.text}" for one in examine(from_inside=True)))]


def show_manual(context: Context) -> list[Reply]:
    return [Reply("browse", installed_manual().as_uri())]
