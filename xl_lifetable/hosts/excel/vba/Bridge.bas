Option Explicit
Option Private Module

' Between the wrappers and Python: plain values go in, and real error values come out.

Private Const MAX_ROWS As Long = {max_rows}

Private failure As String
Private failedCell As String
Private failureIsNew As Boolean
Private statusIsOurs As Boolean

Public Function CallPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim result As Variant
    On Error GoTo unreachable
    ' No workbook is passed, so xlwings looks in none for code or settings.
    result = XLPy.CallUDF("xl_lifetable.udfs", functionName, arguments)
    If StartsWith(result, "#VALUE! ") Then
        CallPython = Failed(xlErrValue, Mid$(result, 9))
    ElseIf StartsWith(result, "#NUM! ") Then
        CallPython = Failed(xlErrNum, Mid$(result, 7))
    Else
        ' Excel may call once before the inputs are ready, and again after.
        If Len(failure) > 0 Then
            If failedCell = CallerAddress() Then
                failure = ""
                failureIsNew = False
            End If
        End If
        CallPython = result
    End If
    Exit Function
unreachable:
    CallPython = Failed(xlErrValue, "Python did not answer. Run xl-lifetable doctor. " & Err.Description)
End Function

' An argument's values. One that was left out is Empty, like a blank cell.
Public Function ValuesOf(Optional argument As Variant) As Variant
    Dim rowCount As Long
    If IsMissing(argument) Then Exit Function
    If Not IsObject(argument) Then
        ValuesOf = argument
    ElseIf argument.Areas.Count > 1 Then
        ValuesOf = CVErr(xlErrRef)
    Else
        ' A whole column would send a million blanks.
        rowCount = argument.Worksheet.UsedRange.Row + argument.Worksheet.UsedRange.Rows.Count - argument.Row
        If rowCount < MAX_ROWS Then rowCount = MAX_ROWS
        If rowCount > argument.Rows.Count Then rowCount = argument.Rows.Count
        ValuesOf = argument.Resize(rowCount).Value2
    End If
End Function

' A function called from a cell may not change the status bar, so this runs after calculation.
Public Sub ShowFailure()
    If Len(failure) > 0 Then
        Application.StatusBar = Left$(failedCell & " " & failure, 250)
    ElseIf statusIsOurs Then
        Application.StatusBar = False
    End If
    statusIsOurs = Len(failure) > 0
    failureIsNew = False
End Sub

' The message stays until the next edit.
Public Sub ForgetOldFailure()
    If Not failureIsNew Then failure = ""
End Sub

' A workbook holds the path of the add-in on the machine that saved it.
Public Sub RepointLinks(ByVal book As Object)
    Dim links As Variant
    Dim link As Variant
    Dim fileName As String
    On Error GoTo done ' A protected workbook refuses, and is left as it is.
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        fileName = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
        If LCase$(fileName) = LCase$(ThisWorkbook.Name) And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink CStr(link), ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
done:
End Sub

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

' The first failure of a calculation is kept, since later ones usually follow from it.
Private Function Failed(ByVal code As Long, ByVal cause As String) As Variant
    If Not failureIsNew Then
        failureIsNew = True
        failure = cause
        failedCell = CallerAddress()
    End If
    Failed = CVErr(code)
End Function

Private Function StartsWith(ByVal candidate As Variant, ByVal prefix As String) As Boolean
    If VarType(candidate) = vbString Then StartsWith = (Left$(candidate, Len(prefix)) = prefix)
End Function

Private Function CallerAddress() As String
    On Error Resume Next ' The caller is not always a cell.
    CallerAddress = Application.Caller.Worksheet.Name & "!" & Application.Caller.Address(False, False)
End Function
