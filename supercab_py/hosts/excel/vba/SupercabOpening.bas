Option Explicit
Option Private Module

' What is done as workbooks open. Python starts only for a workbook that needs mending.

Private described As Boolean

' Excel refuses the descriptions until a workbook is visible, so each new window tries again.
Public Sub DescribeOnce()
    If described Then Exit Sub
    On Error GoTo later
    If ActiveWorkbook Is Nothing Then Exit Sub
    DescribeFunctions
    described = True
later:
    ThisWorkbook.Saved = True
End Sub

Public Sub MendIfNeeded(ByVal book As Workbook)
    Dim linked As Boolean
    On Error GoTo leave
    If book.IsAddin Then Exit Sub
    If LinksElsewhere(book, linked) Then
        SupercabMend book
    ElseIf HasUnboundCall(book, linked) Then
        SupercabMend book
    End If
leave:
End Sub

' Also sets linked, if the workbook has a link to any copy of the add-in.
Private Function LinksElsewhere(ByVal book As Workbook, ByRef linked As Boolean) As Boolean
    Dim links As Variant, link As Variant, file As String
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        file = LCase$(Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1))
        If file = "supercab.xla" Or file = "supercab.xlam" Then
            linked = True
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then LinksElsewhere = True
        End If
    Next link
End Function

Private Function HasUnboundCall(ByVal book As Workbook, ByVal linked As Boolean) As Boolean
    Dim sheet As Worksheet, failing As Range, cell As Range, seen As Long
    For Each sheet In book.Worksheets
        If HasForeignCall(sheet, linked) Then
            HasUnboundCall = True
            Exit Function
        End If
        Set failing = FailingFormulas(sheet)
        If Not failing Is Nothing Then
            seen = 0
            For Each cell In failing
                If IsUnboundCall(cell) Then
                    HasUnboundCall = True
                    Exit Function
                End If
                ' A stranger's sheet full of errors must still open at once.
                seen = seen + 1
                If seen = 5000 Then Exit For
            Next cell
        End If
    Next sheet
End Function

' A call that Excel did not write: it has Calc's prefix, or the workbook has no link to the add-in.
' Saved values and IFERROR hide whether Excel knows its name. Find would change the user's search.
Private Function HasForeignCall(ByVal sheet As Worksheet, ByVal linked As Boolean) As Boolean
    Dim formulas As Variant, typed As Variant, ours As Variant, tall As Long, wide As Long, found As Boolean
    On Error GoTo hidden
    ours = FunctionNames()
    tall = sheet.UsedRange.Rows.Count
    wide = sheet.UsedRange.Columns.Count
    If tall > 500 Then tall = 500
    If wide > 40 Then wide = 40
    formulas = sheet.UsedRange.Resize(tall, wide).Formula
    If Not IsArray(formulas) Then formulas = Array(formulas)
    For Each typed In formulas
        If Left$(typed, 1) = "=" Then
            If InStr(UCase$(typed), "ORG.SUPERCAB.FUNCTIONS.") > 0 Then
                found = True
            ElseIf Not linked Then
                found = CallsOneOf(typed, ours)
            End If
            If found Then Exit For
        End If
    Next typed
    HasForeignCall = found
hidden:
End Function

Private Function FailingFormulas(ByVal sheet As Worksheet) As Range
    On Error Resume Next
    Set FailingFormulas = sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
End Function

Private Function IsUnboundCall(ByVal cell As Range) As Boolean
    If Not IsError(cell.Value2) Then Exit Function
    If CLng(cell.Value2) <> xlErrName Then Exit Function
    IsUnboundCall = CallsOneOf(cell.Formula, FunctionNames())
End Function

Private Function CallsOneOf(ByVal typed As String, ours As Variant) As Boolean
    Dim known As Variant
    If InStr(typed, "(") = 0 Then Exit Function
    typed = UCase$(typed)
    For Each known In ours
        If InStr(typed, known & "(") > 0 Then
            If typed Like "*[!A-Z0-9_]" & known & "(*" Then CallsOneOf = True
        End If
    Next known
End Function
