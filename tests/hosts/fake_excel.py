"""Those parts of Excel that the add-in's VBA uses, and that pyOpenVBA's model lacks."""

from pyopenvba.interpreter import (
    EMPTY,
    HostBridge,
    VBAArray,
    VBAErrorValue,
    VBAObject,
    VBARuntimeError,
    member,
    method,
    setter,
)

ADDIN = r"C:\Users\me\XLSTART\xl-lifetable.xlam"


class Excel(VBAObject, HostBridge):
    """Application, ThisWorkbook, a workbook with links and xlwings' bridge, all in one."""

    cell = VBAErrorValue(2023)  # As when a macro calls.

    def __init__(self, answer=1.5):
        self.answer, self.calls, self.described, self.relinked, self.status = (
            answer,
            [],
            {},
            [],
            None,
        )

    def global_object(self, name):
        ours = name.lower() in ("application", "thisworkbook", "xlpy")
        return self if ours else super().global_object(name)

    def constant(self, name):
        known = {
            "xlerrvalue": 2015,
            "xlerrnum": 2036,
            "xlerrref": 2023,
            "xlexcellinks": 1,
            "xllinktypeexcellinks": 1,
        }
        return known.get(name.lower()) or super().constant(name)

    @method(name="CallUDF")
    def call(self, module, name, arguments):
        self.calls.append((module, name, list(arguments.items)))
        return self.answer

    @method(name="MacroOptions")
    def describe(self, Macro, Description, Category, ArgumentDescriptions=None):  # noqa: N803
        self.described[Macro] = (
            Description,
            Category,
            list(getattr(ArgumentDescriptions, "items", [])),
        )

    @member(name="StatusBar")
    def status_bar(self):
        return self.status

    @setter("StatusBar")
    def show(self, text):
        self.status = text

    @member(name="Caller")
    def caller(self):
        return self.cell

    @member(name="Name")
    def file_name(self):
        return "xl-lifetable.xlam"

    @member(name="FullName")
    def full_name(self):
        return ADDIN

    @method(name="LinkSources")
    def links(self, kind):
        return VBAArray(
            [(1, 3)], items=[r"D:\theirs\XL-LifeTable.xlam", ADDIN, r"D:\not-xl-lifetable.xlam"]
        )

    @method(name="ChangeLink")
    def relink(self, old, new, kind):
        self.relinked.append((old, new))


class Protected(Excel):
    """It refuses at first, as Excel does on leaving Protected View."""

    refuses, is_addin = True, True

    @member(name="Saved")
    def saved(self):
        if self.refuses:
            raise VBARuntimeError(1004, "refused")
        return True

    @setter("Saved")
    def save(self, value):
        pass

    @setter("IsAddin")
    def hide(self, value):
        self.is_addin = value

    @method(name="MacroOptions")
    def describe(self, Macro, Description, Category, ArgumentDescriptions=None):  # noqa: N803
        if self.refuses or self.is_addin:
            raise VBARuntimeError(1004, "refused")
        self.described[Macro] = Description


class Cell(VBAObject):
    """A calling cell, which is also its own sheet and workbook."""

    def __init__(self, address):
        self.address, self.held = address, EMPTY

    @member(name="Worksheet")
    def sheet(self):
        return self

    @member(name="Parent")
    def book(self):
        return self

    @member(name="Name")
    def title(self):
        return "S"

    @method(name="Address")
    def place(self, row, column):
        return self.address

    @method(name="Cells")
    def corner(self, row, column):
        return self

    @member(name="Value")
    def value(self):
        return self.held
