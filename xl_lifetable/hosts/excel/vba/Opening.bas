Option Explicit
Option Private Module

' What is done when a workbook opens. A formula that works is never entered again, since that can
' change its meaning.

Private Const FORMULA2 As Long = 1 ' xlReplaceFormula2, which older Excel lacks
Private Const NO_SUCH_MEMBER As Long = 438

' False if Excel refused, as it may just after Protected View. The caller then tries again later.
Public Function Welcome(ByVal book As Object) As Boolean
    Dim wasSaved As Boolean
    On Error GoTo refused
    wasSaved = book.Saved
    If Not RepointLinks(book) Then EnterAgain book
    book.Saved = wasSaved
    Welcome = True
refused:
End Function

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
Public Sub EnterAgain(ByVal book As Object)
    Dim page As Object
    Dim isOurs As Boolean
    Dim anyUnknown As Boolean
    isOurs = HasName(book, "lt_method") Or HasName(book, "lt_demanded")
    If isOurs Then Recalculate book ' Its stored results would hide an unknown name.
    For Each page In book.Worksheets
        If EnterOnSheet(page, isOurs, False) Then anyUnknown = True
    Next page
    If Not (anyUnknown And isOurs) Then Exit Sub
    For Each page In book.Worksheets
        EnterOnSheet page, True, True
    Next page
End Sub

Private Sub Recalculate(ByVal book As Object)
    Dim page As Object
    On Error Resume Next
    For Each page In book.Worksheets
        page.UsedRange.Dirty
    Next page
    Application.Calculate
End Sub

' The cells that show #NAME?, or with guarded those of a template that hide it behind a test.
Private Function EnterOnSheet(ByVal page As Object, ByVal isOurs As Boolean, ByVal guarded As Boolean) As Boolean
    Dim cell As Object
    Dim found As Object
    Dim due As New Collection
    Dim wasProtected As Boolean
    Set found = FormulaCells(page, Not guarded)
    If found Is Nothing Then Exit Function
    For Each cell In found
        If IsDue(cell, guarded) Then due.Add cell
    Next cell
    If due.Count = 0 Then Exit Function
    EnterOnSheet = True
    wasProtected = page.ProtectContents
    If wasProtected And Not isOurs Then Exit Function
    If wasProtected Then
        EnterUnprotected page, due, guarded
    Else
        EnterAll due, guarded
    End If
End Function

Private Sub EnterAll(ByVal due As Collection, ByVal guarded As Boolean)
    Dim cell As Object
    For Each cell In due
        If IsDue(cell, guarded) Then EnterCell cell
    Next cell
End Sub

' The sheet is protected again as it was, even after an error.
Private Sub EnterUnprotected(ByVal page As Object, ByVal due As Collection, ByVal guarded As Boolean)
    Dim was As Variant
    Dim failure As Long
    With page.Protection
        was = Array(page.ProtectDrawingObjects, page.ProtectScenarios, .AllowFormattingCells, .AllowFormattingColumns, _
            .AllowFormattingRows, .AllowInsertingColumns, .AllowInsertingRows, .AllowInsertingHyperlinks, _
            .AllowDeletingColumns, .AllowDeletingRows, .AllowSorting, .AllowFiltering, .AllowUsingPivotTables)
    End With
    page.Unprotect ""
    On Error Resume Next
    EnterAll due, guarded
    failure = Err.Number
    On Error GoTo 0
    page.Protect "", was(0), True, was(1), False, was(2), was(3), was(4), was(5), was(6), was(7), was(8), was(9), was(10), was(11), was(12)
    If failure <> 0 Then Err.Raise failure
End Sub

Private Function FormulaCells(ByVal page As Object, ByVal errorsOnly As Boolean) As Object
    On Error Resume Next ' SpecialCells fails if it finds none, and on a protected sheet.
    If page.ProtectContents Then
        Set FormulaCells = page.UsedRange
    ElseIf errorsOnly Then
        Set FormulaCells = page.Cells.SpecialCells(xlCellTypeFormulas, xlErrors)
    Else
        Set FormulaCells = page.Cells.SpecialCells(xlCellTypeFormulas)
    End If
End Function

Private Function IsDue(ByVal cell As Object, ByVal guarded As Boolean) As Boolean
    If Not cell.HasFormula Then Exit Function
    If guarded Then
        If InStr(cell.Formula, "is_filled") + InStr(cell.Formula, "ISERROR(LT_VERSION") = 0 Then Exit Function
    Else
        If Not IsError(cell.Value) Then Exit Function
        If CLng(cell.Value) <> xlErrName Then Exit Function
    End If
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Function
    End If
    IsDue = Len(OurCallIn(cell.Formula)) > 0
End Function

Private Function OurCallIn(ByVal formulaText As String) As String
    Dim functionName As Variant
    For Each functionName In FunctionNames()
        If InStr(formulaText, functionName & "(") > 0 Then
            OurCallIn = functionName & "("
            Exit Function
        End If
    Next functionName
End Function

' Through Formula, a newer Excel would put @ before each range. An older one has no Formula2.
Private Sub EnterCell(ByVal cell As Object)
    If cell.HasArray Then
        EnterArray cell
        Exit Sub
    End If
    On Error GoTo olderExcel
    cell.Formula2 = cell.Formula2
    Exit Sub
olderExcel:
    If Err.Number <> NO_SUCH_MEMBER Then Err.Raise Err.Number
    cell.Formula = cell.Formula
End Sub

' Replace enters a formula again, and unlike FormulaArray does not stop at 255 characters.
Private Sub EnterArray(ByVal cell As Object)
    Dim target As Object
    Dim ourCall As String
    ourCall = OurCallIn(cell.Formula)
    Set target = cell.CurrentArray
    ' On one cell alone, Replace would go through the whole sheet.
    If target.Cells.Count = 1 Then Set target = Application.Union(target, cell.Worksheet.Cells(cell.Worksheet.Rows.Count, cell.Worksheet.Columns.Count))
    On Error GoTo olderExcel
    target.Replace What:=ourCall, Replacement:=ourCall, LookAt:=xlPart, MatchCase:=False, FormulaVersion:=FORMULA2
    Exit Sub
olderExcel:
    target.Replace What:=ourCall, Replacement:=ourCall, LookAt:=xlPart, MatchCase:=False
End Sub

Public Function HasName(ByVal book As Object, ByVal definedName As String) As Boolean
    On Error Resume Next
    HasName = Len(book.Names(definedName).Name) > 0
End Function

' It raises an error if Excel refuses, so that the caller can try again.
Public Sub Describe(ByVal functionName As String, ByVal summary As String, Optional argumentHelp As Variant)
    Dim macroName As String
    macroName = "'" & ThisWorkbook.Name & "'!" & functionName
    If IsMissing(argumentHelp) Then
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:="{category}"
    Else
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:="{category}", ArgumentDescriptions:=argumentHelp
    End If
End Sub
