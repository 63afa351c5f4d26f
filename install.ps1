# Installs or upgrades supercab-py and its Excel add-in for this user, then runs the demo.
# No administrator rights are needed. -Remove uninstalls.
param([switch]$Remove)

$folder = Join-Path $env:LOCALAPPDATA 'supercab-py'
if ($env:SUPERCAB_HOME) { $folder = $env:SUPERCAB_HOME }
$environment = Join-Path $folder 'venv'
$python = Join-Path $environment 'Scripts\python.exe'
# Windows keeps this folder on every user's PATH.
$shortcut = Join-Path $env:LOCALAPPDATA 'Microsoft\WindowsApps\supercab.exe'

function Assert-Success($remedy) {
    if ($LASTEXITCODE -ne 0) {
        Write-Host $remedy -ForegroundColor Red
        exit 1
    }
}

if ($Remove) {
    if (Test-Path -LiteralPath $python) {
        & $python -m supercab_py install excel --remove
        Assert-Success 'Close Excel, then run this again.'
        Remove-Item -LiteralPath $environment -Recurse -Force
    }
    Remove-Item -LiteralPath $shortcut -ErrorAction SilentlyContinue
    Write-Host 'supercab-py is removed. Your workbooks and libraries are untouched.'
    exit 0
}

# The Microsoft Store's Python writes to a private copy of AppData, which Excel never sees.
$unfit = "import sys; sys.exit(sys.version_info < (3, 11) or 'WindowsApps' in sys.base_prefix)"
$launcher = $null
foreach ($candidate in @('py', 'python')) {
    if ((-not $launcher) -and (Get-Command $candidate -ErrorAction SilentlyContinue)) {
        & $candidate -c $unfit
        if ($LASTEXITCODE -eq 0) { $launcher = $candidate }
    }
}
if (-not $launcher) {
    Write-Host 'Python 3.11 or later is needed, and not the Microsoft Store edition.'
    Write-Host 'Install it from python.org, then run this again.'
    exit 1
}

Write-Host "Installing supercab-py in $environment (this takes a minute or two)"
& $launcher -m venv $environment
Assert-Success 'Python could not make its environment. Close Excel, then run this again.'
& $python -m pip install --quiet --disable-pip-version-check $PSScriptRoot
Assert-Success 'The packages could not be installed. Close Excel, check the network, and try again.'
Copy-Item -LiteralPath (Join-Path $environment 'Scripts\supercab.exe') -Destination $shortcut -Force

& $python -m supercab_py install excel
if ($LASTEXITCODE -ne 0) {
    Write-Warning 'The Excel add-in is not installed. To find out why: supercab doctor'
}
& $python -m supercab_py demo
exit $LASTEXITCODE
