Option Explicit
Option Private Module

' What is done when a workbook opens.

Public Sub Welcome(ByVal book As Object)
    Dim wasSaved As Boolean
    On Error Resume Next ' A protected workbook refuses, and is left as it is.
    wasSaved = book.Saved
    If Not RepointLinks(book) Then
        If IsTemplate(book) Or HasUnknownName(book) Then EnterAgain book
    End If
    book.Saved = wasSaved
End Sub

' A workbook holds the path of the add-in on the machine that saved it. True if it has one.
Public Function RepointLinks(ByVal book As Object) As Boolean
    Dim links As Variant
    Dim link As Variant
    Dim fileName As String
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        fileName = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
        If LCase$(fileName) = LCase$(ThisWorkbook.Name) Then
            RepointLinks = True
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
                book.ChangeLink CStr(link), ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
        End If
    Next link
End Function

' A file that Excel did not write has bare names, which it may not know until they are entered.
' Replace does that, and unlike FormulaArray does not stop at 255 characters.
Public Sub EnterAgain(ByVal book As Object)
    Dim page As Object
    Dim formulas As Object
    Dim functionName As Variant
    On Error Resume Next ' A sheet may be protected, or have no formulas.
    For Each page In book.Worksheets
        Set formulas = Nothing
        Set formulas = page.Cells.SpecialCells(xlCellTypeFormulas)
        If Not formulas Is Nothing Then
            For Each functionName In FunctionNames()
                formulas.Replace What:=functionName & "(", Replacement:=functionName & "(", LookAt:=xlPart, MatchCase:=True
            Next functionName
        End If
    Next page
End Sub

' Its stored results would hide an unknown name until the first edit.
Private Function IsTemplate(ByVal book As Object) As Boolean
    On Error Resume Next
    IsTemplate = Len(book.Names("lt_method").Name) > 0
End Function

Private Function HasUnknownName(ByVal book As Object) As Boolean
    Dim page As Object
    For Each page In book.Worksheets
        If SheetHasUnknownName(page) Then HasUnknownName = True
    Next page
End Function

Private Function SheetHasUnknownName(ByVal page As Object) As Boolean
    Dim cell As Object
    Dim functionName As Variant
    On Error GoTo done ' SpecialCells fails if it finds none.
    For Each cell In page.Cells.SpecialCells(xlCellTypeFormulas, xlErrors)
        If CLng(cell.Value) = xlErrName Then
            For Each functionName In FunctionNames()
                SheetHasUnknownName = InStr(cell.Formula, functionName & "(") > 0
                If SheetHasUnknownName Then Exit Function
            Next functionName
        End If
    Next cell
done:
End Function

Public Sub Describe(ByVal functionName As String, ByVal summary As String, Optional argumentHelp As Variant)
    Dim macroName As String
    macroName = "'" & ThisWorkbook.Name & "'!" & functionName
    On Error Resume Next ' The function works without its help.
    If IsMissing(argumentHelp) Then
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:="{category}"
    Else
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:="{category}", ArgumentDescriptions:=argumentHelp
    End If
End Sub
