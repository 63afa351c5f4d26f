Option Explicit
Option Private Module

' Carries a cell's call to Python, and its result back.

Private Const PAUSE_AFTER_FAILURE As Double = 20 / 86400#
Private Const LONGEST_TEXT_AMONG_VALUES As Long = 255
Private nextAttempt As Double

Public Function SupercabCall(ByVal functionName As String, ByVal fixed As Variant, ByVal rest As Variant) As Variant
    Dim request() As Variant, index As Long, used As Long, lastGiven As Long
    On Error GoTo failed
    ReDim request(0 To UBound(fixed) + UBound(rest) + 5)
    request(0) = functionName
    request(1) = UserLanguage()
    request(2) = 1
    request(3) = 1
    If TypeName(Application.Caller) = "Range" Then
        request(2) = Application.Caller.Rows.Count
        request(3) = Application.Caller.Columns.Count
    End If
    used = 4
    lastGiven = 3
    For index = 0 To UBound(fixed)
        If Not IsOmitted(fixed(index)) Then lastGiven = used
        request(used) = ArgumentValue(fixed(index))
        used = used + 1
    Next index
    For index = 0 To UBound(rest)
        If Not IsOmitted(rest(index)) Then lastGiven = used
        request(used) = ArgumentValue(rest(index))
        used = used + 1
    Next index
    ReDim Preserve request(0 To lastGiven)
    SupercabCall = CellResult(Server().CallUDF(SERVER_MODULE, "calculate", request))
    Exit Function
failed:
    SupercabCall = CVErr(xlErrValue)
End Function

' If Python does not start, a thousand cells must not each wait for it.
Private Function Server() As Object
    If CDbl(Now) < nextAttempt Then Err.Raise 1000
    On Error GoTo failed
    Set Server = XLPy()
    Exit Function
failed:
    nextAttempt = CDbl(Now) + PAUSE_AFTER_FAILURE
    Err.Raise 1000
End Function

Private Function IsOmitted(Optional given As Variant) As Boolean
    IsOmitted = IsMissing(given)
End Function

Private Function ArgumentValue(Optional given As Variant) As Variant
    If IsObject(given) Then
        ArgumentValue = RangeValue(given)
    ElseIf IsMissing(given) Then
        ArgumentValue = Empty
    Else
        ArgumentValue = given
    End If
End Function

' Value2 keeps every digit of a cell formatted as money, but hides dates: they are put back.
Private Function RangeValue(ByVal given As Range) As Variant
    Dim block As Range, exact As Variant, typed As Variant, pattern As Variant, r As Long, c As Long
    If given.Areas.Count > 1 Then
        RangeValue = CVErr(xlErrValue)
        Exit Function
    End If
    Set block = WithoutEmptyTail(given)
    exact = block.Value2
    typed = block.Value
    If Not IsArray(exact) Then
        If VarType(exact) = vbDouble Then
            If VarType(typed) = vbDate Or ShowsTime(block.NumberFormat) Then exact = CDate(exact)
        End If
        RangeValue = exact
        Exit Function
    End If
    For c = 1 To UBound(exact, 2)
        pattern = block.Columns(c).NumberFormat
        For r = 1 To UBound(exact, 1)
            If VarType(exact(r, c)) = vbDouble Then
                If VarType(typed(r, c)) = vbDate Then
                    exact(r, c) = typed(r, c)
                ElseIf IsNull(pattern) Then
                    If ShowsTime(block.Cells(r, c).NumberFormat) Then exact(r, c) = CDate(exact(r, c))
                ElseIf ShowsTime(pattern) Then
                    exact(r, c) = CDate(exact(r, c))
                End If
            End If
        Next r
    Next c
    RangeValue = exact
End Function

' Excel reports 12:00 as the plain number 0.5.
Private Function ShowsTime(ByVal pattern As String) As Boolean
    ShowsTime = InStr(pattern, ":mm") > 0 Or InStr(pattern, ":ss") > 0
End Function

' A range that runs to the edge of the sheet, such as A:C, stops where the sheet's contents do.
Private Function WithoutEmptyTail(ByVal given As Range) As Range
    Dim tall As Long, wide As Long, sheet As Worksheet
    Set sheet = given.Worksheet
    tall = given.Rows.Count
    wide = given.Columns.Count
    If given.Row + tall - 1 = sheet.Rows.Count Then tall = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - given.Row
    If given.Column + wide - 1 = sheet.Columns.Count Then wide = sheet.UsedRange.Column + sheet.UsedRange.Columns.Count - given.Column
    If tall < 1 Then tall = 1
    If wide < 1 Then wide = 1
    Set WithoutEmptyTail = given.Resize(tall, wide)
End Function

' Python sends every number as a Double, and an error as the Long that CVErr takes.
Private Function CellResult(ByVal answer As Variant) As Variant
    Dim table() As Variant, r As Long, c As Long, hasLongText As Boolean
    If Not IsArray(answer) Then
        If VarType(answer) = vbLong Then CellResult = CVErr(answer) Else CellResult = answer
        Exit Function
    End If
    table = AsTable(answer)
    For r = 0 To UBound(table, 1)
        For c = 0 To UBound(table, 2)
            If VarType(table(r, c)) = vbLong Then
                table(r, c) = CVErr(table(r, c))
            ElseIf VarType(table(r, c)) = vbString Then
                If Len(table(r, c)) > LONGEST_TEXT_AMONG_VALUES Then hasLongText = True
            End If
        Next c
    Next r
    If hasLongText Then CellResult = AsTexts(table) Else CellResult = table
End Function

' xlwings sends a single row with one dimension.
Private Function AsTable(answer As Variant) As Variant
    Dim table() As Variant, c As Long
    If HasColumns(answer) Then
        AsTable = answer
        Exit Function
    End If
    ReDim table(0 To 0, 0 To UBound(answer))
    For c = 0 To UBound(answer)
        table(0, c) = answer(c)
    Next c
    AsTable = table
End Function

Private Function HasColumns(answer As Variant) As Boolean
    On Error Resume Next
    HasColumns = UBound(answer, 2) >= 0
End Function

' Long texts reach cells only in an array of String.
Private Function AsTexts(table() As Variant) As Variant
    Dim texts() As String, r As Long, c As Long
    ReDim texts(0 To UBound(table, 1), 0 To UBound(table, 2))
    For r = 0 To UBound(table, 1)
        For c = 0 To UBound(table, 2)
            texts(r, c) = table(r, c)
        Next c
    Next r
    AsTexts = texts
End Function
