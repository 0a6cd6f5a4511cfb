Option Explicit
Option Private Module

' Between the wrappers and Python: plain values go in, and real error values come out.

Private Const MAX_ROWS As Long = {max_rows}

Private Const SECONDS_BEFORE_RETRYING As Long = 60

' By cell: its place, the cell, the cause, and the number of the calculation.
Private failures As Collection
Private calculations As Long
Private statusIsOurs As Boolean
Private startFailure As String
Private startFailedAt As Date

Public Function CallPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim python As Object
    Dim result As Variant
    ' Excel may call once before the inputs are ready, and again after. The last call counts.
    Forget CallerKey()
    Set python = RunningPython()
    If python Is Nothing Then
        CallPython = Failed(xlErrValue, "Python did not start. Run xl-lifetable doctor. " & startFailure)
        Exit Function
    End If
    On Error GoTo unanswered
    ' No workbook is passed, so xlwings looks in none for code or settings.
    result = python.CallUDF("xl_lifetable.udfs", functionName, arguments)
    If StartsWith(result, "#VALUE! ") Then
        CallPython = Failed(xlErrValue, Mid$(result, 9))
    ElseIf StartsWith(result, "#NUM! ") Then
        CallPython = Failed(xlErrNum, Mid$(result, 7))
    Else
        CallPython = result
    End If
    Exit Function
unanswered:
    CallPython = Failed(xlErrValue, "Python did not answer. Run xl-lifetable doctor. " & Err.Description)
End Function

' A start that fails can take two minutes, so not every cell may try again.
Private Function RunningPython() As Object
    Set RunningPython = Nothing
    If Len(startFailure) > 0 Then
        If Abs(DateDiff("s", startFailedAt, Now)) < SECONDS_BEFORE_RETRYING Then Exit Function
    End If
    On Error GoTo unstarted
    Set RunningPython = XLPy
    startFailure = ""
    Exit Function
unstarted:
    startFailure = Err.Description & " (" & Err.Number & ")"
    startFailedAt = Now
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
' It shows the first failure of the latest calculation, since later ones usually follow from it.
Public Sub ShowFailure()
    Dim failure As Variant
    Dim message As String
    Dim latest As Long
    Dim i As Long
    If failures Is Nothing Then Exit Sub
    For i = failures.Count To 1 Step -1
        failure = failures.Item(i)
        If Not StillFails(failure(1)) Then
            failures.Remove i
        ElseIf failure(3) >= latest Then
            latest = failure(3)
            message = Trim$(failure(0) & " " & failure(2))
        End If
    Next i
    If Len(message) > 0 Then
        Application.StatusBar = Left$(message, 250)
    ElseIf statusIsOurs Then
        Application.StatusBar = False
    End If
    statusIsOurs = Len(message) > 0
    calculations = calculations + 1
End Sub

Private Function Failed(ByVal code As Long, ByVal cause As String) As Variant
    Dim cell As Object
    If failures Is Nothing Then Set failures = New Collection
    If IsObject(Application.Caller) Then Set cell = Application.Caller
    failures.Add Array(CallerAddress(), cell, cause, calculations), CallerKey()
    Failed = CVErr(code)
End Function

Private Sub Forget(ByVal key As String)
    If failures Is Nothing Then Exit Sub
    On Error Resume Next ' Most cells have no failure to forget.
    failures.Remove key
End Sub

Private Function StillFails(ByVal cell As Object) As Boolean
    On Error GoTo gone ' Its row may have been deleted, or its workbook closed.
    If cell Is Nothing Then
        StillFails = True
    Else
        StillFails = IsError(cell.Cells(1, 1).Value)
    End If
gone:
End Function

Private Function StartsWith(ByVal candidate As Variant, ByVal prefix As String) As Boolean
    If VarType(candidate) = vbString Then StartsWith = (Left$(candidate, Len(prefix)) = prefix)
End Function

Private Function CallerAddress() As String
    On Error Resume Next ' The caller is not always a cell.
    CallerAddress = Application.Caller.Worksheet.Name & "!" & Application.Caller.Address(False, False)
End Function

Private Function CallerKey() As String
    CallerKey = "macro"
    On Error Resume Next
    CallerKey = Application.Caller.Worksheet.Parent.Name & "!" & CallerAddress()
End Function
