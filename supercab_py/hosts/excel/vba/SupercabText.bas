Option Explicit
Option Private Module

Private Const INTERFACE_LANGUAGE As Long = 2
Private Const FRENCH As Long = 12
Private chosenLanguage As String

Public Function UserLanguage() As String
    If chosenLanguage = "" Then
        chosenLanguage = LCase$(Left$(Environ$("SUPERCAB_LANGUAGE"), 2))
        If chosenLanguage <> "en" And chosenLanguage <> "fr" Then chosenLanguage = ExcelLanguage()
    End If
    UserLanguage = chosenLanguage
End Function

Private Function ExcelLanguage() As String
    Dim settings As Object
    ExcelLanguage = "en"
    On Error GoTo unknown
    Set settings = Application.LanguageSettings
    If (settings.LanguageID(INTERFACE_LANGUAGE) And 1023) = FRENCH Then ExcelLanguage = "fr"
unknown:
End Function

' Generated text is ASCII: a tilde and four hexadecimal digits stand for any other character.
Public Function Decoded(ByVal coded As String) As String
    Dim parts As Variant, index As Long, result As String
    If coded = "" Then Exit Function
    parts = Split(coded, "~")
    result = parts(0)
    For index = 1 To UBound(parts)
        result = result & ChrW(CLng("&H" & Left$(parts(index), 2)) * 256 + CLng("&H" & Mid$(parts(index), 3, 2))) & Mid$(parts(index), 5)
    Next index
    Decoded = result
End Function

' texts holds the function's summary, then the help of each argument.
Public Sub DescribeFunction(ByVal functionName As String, texts() As String)
    Dim helps() As String, index As Long
    If UBound(texts) = 0 Then
        Application.MacroOptions Macro:=functionName, Description:=texts(0), Category:="SUPERCAB"
        Exit Sub
    End If
    ReDim helps(1 To UBound(texts))
    For index = 1 To UBound(texts)
        helps(index) = texts(index)
    Next index
    Application.MacroOptions Macro:=functionName, Description:=texts(0), Category:="SUPERCAB", ArgumentDescriptions:=helps
End Sub
