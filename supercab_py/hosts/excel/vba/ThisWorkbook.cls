Option Explicit

Private WithEvents watched As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set watched = Application
    DescribeOnce
    For Each book In Application.Workbooks
        MendIfNeeded book
    Next book
End Sub

Private Sub Workbook_BeforeClose(Cancel As Boolean)
    ThisWorkbook.Saved = True
End Sub

Private Sub watched_WorkbookOpen(ByVal Wb As Workbook)
    MendIfNeeded Wb
End Sub

Private Sub watched_WindowActivate(ByVal Wb As Workbook, ByVal Wn As Window)
    DescribeOnce
End Sub
