"""The policies by which an organisation stops an add-in. Excel itself says nothing of them."""

import sys
from collections.abc import Callable, Iterator

Registry = Callable[[str, str, str], object]  # From a hive, a key and a name to a value, or None.
_SECURITY = (
    r"Software\Policies\Microsoft\Office\16.0\Excel\Security",
    r"Software\Microsoft\Office\16.0\Excel\Security",
)
_EXCEL = {
    "RequireAddinSig": "Excel takes only signed add-ins",
    "DisableAllAddins": "Excel's add-ins are turned off",
}
_RULES = tuple(
    rf"SOFTWARE\{branch}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    for branch in ("Policies\\", "")
)
_DEFENDER = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Defender stops Office from starting other programs",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Defender stops macros from calling Windows",
}
_BLOCK = "1"
_WARN = "6"
WAY_ROUND = "Ask your administrator, or use `formulas`, which needs no add-in."


def read_registry(hive: str, key: str, name: str) -> object:
    if sys.platform != "win32":
        return None
    else:
        import winreg

        try:
            with winreg.OpenKey(getattr(winreg, hive), key) as opened:
                return winreg.QueryValueEx(opened, name)[0]
        except OSError:
            return None


def blocking_policies(read: Registry = read_registry) -> Iterator[str]:
    """A policy comes before the user's own setting."""

    def setting(hive: str, keys: tuple[str, ...], name: str) -> str:
        return next((str(v) for key in keys if (v := read(hive, key, name)) is not None), "")

    for name, wording in _EXCEL.items():
        if setting("HKEY_CURRENT_USER", _SECURITY, name) == _BLOCK:
            yield wording
    for name, wording in _DEFENDER.items():
        if setting("HKEY_LOCAL_MACHINE", _RULES, name) in (_BLOCK, _WARN):
            yield wording
