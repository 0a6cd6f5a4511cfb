Option Explicit

Private WithEvents Host As Application
Private isDescribed As Boolean
Private describings As Long
Private waiting As New Collection ' The workbooks that refused when they opened.

Private Const MOST_DESCRIBINGS As Long = 5

' No failure in these may stop at a dialog in the middle of someone's work.

Private Sub Workbook_Open()
    Dim book As Object
    On Error Resume Next
    Set Host = Application
    For Each book In Application.Workbooks
        If Not Welcome(book) Then waiting.Add book
    Next book
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    On Error Resume Next
    If Not Welcome(Wb) Then waiting.Add Wb
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    Dim i As Long
    On Error Resume Next
    For i = waiting.Count To 1 Step -1
        If waiting.Item(i) Is Wb Then
            If Welcome(Wb) Then waiting.Remove i
        End If
    Next i
    DescribeOnce
End Sub

' Excel accepts wizard text only while a workbook is in view, and sometimes not from an add-in.
Private Sub DescribeOnce()
    If isDescribed Or describings >= MOST_DESCRIBINGS Then Exit Sub
    describings = describings + 1
    isDescribed = Described()
    On Error Resume Next
    If Not isDescribed Then
        ThisWorkbook.IsAddin = False
        isDescribed = Described()
        ThisWorkbook.IsAddin = True
    End If
    ThisWorkbook.Saved = True
End Sub

Private Function Described() As Boolean
    On Error GoTo refused
    DescribeFunctions
    Described = True
refused:
End Function

Private Sub Host_WorkbookBeforePrint(ByVal Wb As Workbook, Cancel As Boolean)
    On Error Resume Next
    FitPrintAreas Wb
End Sub

Private Sub Host_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    On Error Resume Next
    ShowFailure
End Sub

Private Sub Host_AfterCalculate()
    On Error Resume Next
    ShowFailure
End Sub
