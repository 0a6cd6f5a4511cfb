Option Explicit

Private WithEvents Host As Application
Private isDescribed As Boolean

' No failure in these may stop at a dialog in the middle of someone's work.

Private Sub Workbook_Open()
    Dim book As Object
    On Error Resume Next
    Set Host = Application
    For Each book In Application.Workbooks
        Welcome book
    Next book
End Sub

' Excel accepts wizard text only while a workbook is in view.
Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    On Error Resume Next
    If isDescribed Then Exit Sub
    isDescribed = True
    DescribeFunctions
    ThisWorkbook.Saved = True
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    Welcome Wb
End Sub

Private Sub Host_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    On Error Resume Next
    ShowFailure
End Sub

Private Sub Host_AfterCalculate()
    On Error Resume Next
    ShowFailure
End Sub
