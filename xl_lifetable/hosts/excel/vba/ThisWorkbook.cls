Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    On Error Resume Next
    ' Excel accepts wizard text only for a workbook that is not hidden as an add-in.
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    DescribeFunctions
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Application.ScreenUpdating = True
    For Each book In Application.Workbooks
        RepointLinks book
    Next book
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    RepointLinks Wb
End Sub

Private Sub Host_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    ForgetOldFailure
End Sub

Private Sub Host_AfterCalculate()
    ShowFailure
End Sub
