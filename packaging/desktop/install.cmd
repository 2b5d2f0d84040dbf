@echo off
rem Puts this folder's Haulback in the user's Start menu, and has it open .haulback files.
rem Run it again after moving the folder. "install.cmd --remove" undoes it.
setlocal
set "PROGRAM=%~dp0haulback-window.exe"
set "CLASSES=HKCU\Software\Classes"
set "SHORTCUT=%APPDATA%\Microsoft\Windows\Start Menu\Programs\Haulback.lnk"
if "%~1"=="--remove" goto remove

rem PowerShell reads the paths from the environment, so no character in them needs escaping.
powershell -NoProfile -Command "$ErrorActionPreference = 'Stop'; $q = [char]34; $program = $q + $env:PROGRAM + $q; function put($key, $value) { [Microsoft.Win32.Registry]::SetValue('HKEY_CURRENT_USER\Software\Classes\' + $key, '', $value) }; put '.haulback' 'Haulback.Project'; put 'Haulback.Project' 'Haulback project'; put 'Haulback.Project\DefaultIcon' ($program + ',0'); put 'Haulback.Project\shell\open\command' ($program + ' ' + $q + '%%1' + $q); $link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:SHORTCUT); $link.TargetPath = $env:PROGRAM; $link.Save()"
if errorlevel 1 goto failed
echo Haulback is in the Start menu, and opens .haulback files.
exit /b 0

:remove
reg delete "%CLASSES%\.haulback" /f >nul 2>&1
reg delete "%CLASSES%\Haulback.Project" /f >nul 2>&1
del "%SHORTCUT%" 2>nul
echo Haulback is out of the Start menu. Delete this folder to remove the program.
exit /b 0

:failed
echo Haulback could not be registered, for the reason above.
pause
exit /b 1
