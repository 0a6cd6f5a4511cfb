' The two functions below stand in for xlwings' own, which let any open workbook, or a file
' beside it, choose the interpreter, and which put its folder on Python's path.

Private Function GetConfig(ByVal configKey As String, Optional ByVal fallback As String = "") As Variant
    GetConfig = fallback
    If configKey = "INTERPRETER_WIN" Then GetConfig = {interpreter}
End Function

' -I keeps the current folder and the PYTHON variables off the path. No workbook is named, so
' one Python serves them all.
Private Function XLPyCommand() As String
    XLPyCommand = """" & GetConfig("INTERPRETER_WIN") & """ -I -B -c ""import xlwings; xlwings.serve('$(CLSID)')"""
End Function
