Option Explicit

' The ribbon's one callback. Python decides everything; this only carries out its replies.
Private Const TITLE As String = "Life tables"
Private Const NO_PYTHON As String = "The Python of xl-lifetable did not start, so run install_addin.py again."
Private Const REFUSED As String = "Excel refused to go on: is the workbook protected, or a cell being edited?"
Private Const SCATTER_LINES As Long = 75
Private isBusy As Boolean

Public Sub LifeTablesClick(control As Object)
    Dim failure As String
    If isBusy Then Exit Sub
    isBusy = True
    On Error GoTo failed
    failure = NO_PYTHON
    Dim book As Object, copyPath As String
    If Not ActiveSheet Is Nothing Then Set book = ActiveSheet.Parent
    If book Is Nothing Then
        copyPath = Python("begin", control.Tag, "", "", "")
    Else
        copyPath = Python("begin", control.Tag, book.Name, IIf(book.Path = "", "", book.FullName), AddressOfCells(Selection))
    End If
    failure = REFUSED
    If Len(copyPath) > 0 Then book.SaveCopyAs copyPath
    Do While CarryOut(book)
    Loop
    failure = ""
failed:
    Finish failure
End Sub

Private Sub Finish(ByVal failure As String)
    On Error Resume Next
    isBusy = False
    Application.StatusBar = False
    If failure <> NO_PYTHON Then Python "close"
    If Len(failure) > 0 Then MsgBox failure, vbExclamation, TITLE
End Sub

Private Function Python(ParamArray words() As Variant) As Variant
    Dim arguments As Variant
    arguments = words
    Python = XLPy.CallUDF("xl_lifetable.udfs", "life_tables_menu", arguments)
End Function

Private Function AddressOfCells(ByVal chosen As Object) As String
    AddressOfCells = "'" & Replace(ActiveSheet.Name, "'", "''") & "'!-"
    If TypeName(chosen) = "Range" Then AddressOfCells = "'" & Replace(chosen.Worksheet.Name, "'", "''") & "'!" & chosen.Address
End Function

' True if a question was answered, so that there is more to come.
Private Function CarryOut(ByVal book As Object) As Boolean
    Dim total As Long, i As Long, reply As Variant, page As Object, answer As Variant
    Application.StatusBar = TITLE & ": working"
    Python "start"
    Do
        DoEvents
        total = Python("poll")
    Loop While total < 0
    Application.StatusBar = False
    answer = False
    For i = 0 To total - 1
        reply = Python("reply", i)
        If Len(reply(2)) > 0 Then Set page = book.Worksheets(CStr(reply(2)))
        If reply(0) = "sheet" Then
            Set page = NewPage(book, reply(1))
        ElseIf Len(reply(3)) > 0 Then
            WriteTo page.Range(reply(3)), reply, i
        Else
            answer = Shown(reply)
        End If
    Next i
    CarryOut = VarType(answer) = vbString
    If CarryOut Then Python "answer", answer
End Function

' False for Cancel, and for all that is no question.
Private Function Shown(ByVal reply As Variant) As Variant
    Shown = False
    Select Case reply(0)
    Case "open": Workbooks.Add CStr(reply(1))
    Case "browse": ThisWorkbook.FollowHyperlink CStr(reply(1))
    Case "tell": MsgBox reply(1), vbInformation, TITLE
    Case "yes": If MsgBox(reply(1), vbOKCancel + vbQuestion, TITLE) = vbOK Then Shown = "yes"
    Case "file": Shown = Application.GetOpenFilename(Title:=reply(1))
    Case "save": Shown = Application.GetSaveAsFilename(InitialFilename:=reply(4), Title:=reply(1))
    Case "select"
        On Error Resume Next ' Cancel gives no range.
        Shown = AddressOfCells(Application.InputBox(Prompt:=reply(1), Title:=TITLE, Type:=8))
    Case Else
        Shown = InputBox(reply(1), TITLE)
        If Len(Shown) = 0 Then Shown = False
    End Select
End Function

Private Function NewPage(ByVal book As Object, ByVal wish As String) As Object
    Dim attempt As Long
    Set NewPage = book.Worksheets.Add(After:=book.Worksheets(book.Worksheets.Count))
    On Error Resume Next ' The name may be taken.
    Do
        attempt = attempt + 1
        Err.Clear
        NewPage.Name = wish & IIf(attempt > 1, " " & attempt, "")
    Loop While Err.Number <> 0 And attempt < 100
End Function

Private Sub WriteTo(ByVal target As Object, ByVal reply As Variant, ByVal position As Long)
    Select Case reply(0)
    Case "cells": target.Value = Python("block", position)
    Case "array": target.FormulaArray = reply(1)
    Case "format": target.NumberFormat = reply(1)
    Case "width": target.ColumnWidth = reply(1)
    Case "link": target.Worksheet.Hyperlinks.Add target, "", "'" & Replace(reply(4), "'", "''") & "'!" & reply(5)
    Case "bold"
        target.Font.Bold = True
        If Len(reply(1)) > 0 Then target.HorizontalAlignment = xlRight
    Case "chart"
        With target.Worksheet.ChartObjects.Add(target.Left, target.Top, target.Width, target.Height).Chart
            .ChartType = SCATTER_LINES
            .SetSourceData target.Worksheet.Range(reply(4) & "," & reply(5))
            .HasLegend = False
            .HasTitle = True
            .ChartTitle.Text = reply(1)
        End With
    End Select
End Sub
