Option Explicit
Option Private Module

' A template prints only those pages that its table reaches, as in templates/print_areas.py.

Public Sub FitPrintAreas(ByVal book As Object)
    Dim entry As Object
    If Not HasName(book, "lt_method") Then Exit Sub
    For Each entry In book.Names
        If Left$(entry.Name, 8) = "table_ex" Then FitTo entry.RefersToRange
    Next entry
End Sub

' A print area that the user has changed is left alone.
Private Sub FitTo(ByVal column As Object)
    Dim page As Object
    Dim printed As Object
    Dim bottom As Long
    Dim last As Long
    Set page = column.Worksheet
    If Len(page.PageSetup.PrintArea) = 0 Then Exit Sub
    Set printed = page.Range(page.PageSetup.PrintArea)
    bottom = column.Row + column.Rows.Count - 1
    If printed.Areas.Count > 1 Or printed.Row > 1 Or printed.Column > 1 Then Exit Sub
    If Not EndsPage(page, printed.Rows.Count, bottom) Then Exit Sub
    last = LastNumber(column, bottom)
    Do Until EndsPage(page, last, bottom)
        last = last + 1
    Loop
    If last <> printed.Rows.Count Then page.PageSetup.PrintArea = printed.Resize(last).Address
End Sub

Private Function LastNumber(ByVal column As Object, ByVal bottom As Long) As Long
    Dim cell As Object
    LastNumber = bottom
    For Each cell In column.Cells
        If VarType(cell.Value) = vbDouble Then LastNumber = cell.Row
    Next cell
End Function

Private Function EndsPage(ByVal page As Object, ByVal last As Long, ByVal bottom As Long) As Boolean
    EndsPage = last = bottom Or page.Rows(last + 1).PageBreak = xlPageBreakManual
End Function
