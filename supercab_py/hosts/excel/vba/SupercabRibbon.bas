Option Explicit

' Unlike MsgBox, this shows any alphabet and more than 1,024 characters.
Private Declare PtrSafe Function MessageBoxW Lib "user32" (ByVal owner As LongPtr, ByVal body As LongPtr, ByVal title As LongPtr, ByVal style As Long) As Long

Private busy As Boolean

Public Sub SupercabTabVisible(control As IRibbonControl, ByRef visible As Variant)
    visible = (control.Tag = UserLanguage())
End Sub

Public Sub SupercabClicked(control As IRibbonControl)
    Tell Perform("click", Application, control.Tag, "")
End Sub

Public Sub SupercabMend(ByVal book As Workbook)
    Tell Perform("mend", book, "", "")
End Sub

' Returns Array(succeeded, message). Python may make Excel calculate, and so be called again, before it returns.
Private Function Perform(ByVal action As String, ByVal target As Object, ByVal commandName As String, ByVal answers As String) As Variant
    Dim alerts As Boolean, calculation As Long, events As Boolean
    Perform = Array(False, "")
    ' No formula may run a command, and no command may start inside another.
    If busy Or TypeName(Application.Caller) = "Range" Then Exit Function
    busy = True
    alerts = Application.DisplayAlerts
    events = Application.EnableEvents
    On Error Resume Next
    calculation = Application.Calculation
    On Error GoTo failed
    ' Python watches the Esc key. With alerts on, Excel would complain of waiting for it.
    Application.EnableCancelKey = xlDisabled
    Application.DisplayAlerts = False
    Perform = XLPy().CallUDF(SERVER_MODULE, "perform", Array(action, UserLanguage(), target, commandName, answers))
    GoTo restore
failed:
    Perform = Array(False, PythonFailedText() & vbLf & vbLf & Err.Description)
    Resume restore
restore:
    ' Python restores these too, unless it has died.
    On Error Resume Next
    If calculation <> 0 Then Application.Calculation = calculation
    Application.EnableEvents = events
    Application.DisplayAlerts = alerts
    Application.ScreenUpdating = True
    Application.StatusBar = False
    Application.EnableCancelKey = xlInterrupt
    busy = False
End Function

Private Sub Tell(ByVal outcome As Variant)
    Dim body As String, title As String, style As Long
    body = outcome(1)
    title = "SUPERCAB"
    If outcome(0) Then style = vbInformation Else style = vbExclamation
    If body <> "" Then MessageBoxW Application.Hwnd, StrPtr(body), StrPtr(title), style
End Sub
