' Runs when LibreOffice starts. outside.py says why. It does nothing in an ordinary desktop session,
' and no failure here is shown or stops LibreOffice.
Option Explicit

Const SYSTEM_PYTHON = "/usr/bin/python3"
Const PATIENCE = 8000 ' milliseconds

Sub OnStart
    On Error GoTo Done
    EnableReschedule(False)
    If Not HasOtherPython() Then Exit Sub
    Dim pipe As String, folder As String, file As Integer
    file = FreeFile
    Open "/proc/sys/kernel/random/uuid" For Input As #file
    Line Input #file, pipe
    Close #file
    folder = ConvertFromURL(GetDefaultContext().getValueByName( _
        "/singletons/com.sun.star.deployment.PackageInformationProvider" _
        ).getPackageLocation("org.xllifetable.addin"))
    Shell(SYSTEM_PYTHON, 0, "-I """ & folder & "/outside.py"" " & pipe, False)

    Dim connection As Object, bridge As Object, deadline As Long, service As Variant
    deadline = GetSystemTicks() + PATIENCE
    ' Not Wait, which would let a workbook open and calculate in the meantime.
    Do
        connection = Connected(pipe)
    Loop While IsNull(connection) And GetSystemTicks() < deadline
    bridge = createUnoService("com.sun.star.bridge.BridgeFactory").createBridge("", "urp", connection, Nothing)
    For Each service In Array("org.xllifetable.Functions", "org.xllifetable.Bridge", "org.xllifetable.Menu")
        GetProcessServiceManager().insert(bridge.getInstance(service))
        GetProcessServiceManager().remove(service) ' The one that Calc's own Python would load.
    Next service
Done:
End Sub

Private Function HasOtherPython() As Boolean
    Dim folder As Variant
    For Each folder In Split(Environ("PATH"), ":")
        If folder <> "" Then
            If FileExists(folder & "/python3") Then
                HasOtherPython = folder <> "/usr/bin" And folder <> "/bin"
                Exit Function
            End If
        End If
    Next folder
End Function

Private Function Connected(pipe As String) As Object
    On Error GoTo NotYet
    Connected = createUnoService("com.sun.star.connection.Connector").connect("pipe,name=" & pipe)
NotYet:
End Function
