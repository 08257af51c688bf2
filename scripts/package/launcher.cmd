@echo off
rem Starts dptap with the Node in this folder.
rem Delayed expansion would remove each exclamation mark from a filter or a path.
setlocal EnableExtensions DisableDelayedExpansion
call :find_folder
if not exist "%dptap_folder%node\node.exe" goto not_unpacked
"%dptap_folder%node\node.exe" "%dptap_folder%dist\cli\main.js" %*
set "dptap_status=%errorlevel%"

rem Explorer starts a cmd.exe for this file alone, and its window closes when this file ends.
call :find_caller
if "%dptap_caller%"=="prompt" exit /b %dptap_status%
if "%~1"=="" if "%dptap_caller%"=="double-click" goto open_prompt
if "%~1"=="" exit /b %dptap_status%
rem A file that was dragged here comes first, with its full path.
if /i "%~1"=="%~f1" call :wait_for_key
exit /b %dptap_status%

:open_prompt
echo.
echo Type your commands in this window. Start with: dptap demo
echo To open a capture, type dptap and a space, drag the file into this window, and press Enter.
set "PATH=%dptap_folder%;%PATH%"
"%ComSpec%" /k
exit /b 0

:not_unpacked
echo dptap: node\node.exe is missing. Unpack the whole zip file with "Extract All", and start dptap.cmd in the new folder.>&2
call :find_caller
if not "%dptap_caller%"=="prompt" call :wait_for_key
exit /b 2

:wait_for_key
echo Press any key to close dptap.>&2
pause >nul
exit /b

rem Outside a subroutine, cmd.exe gives the wrong folder if this file was named in quotes and found on the path.
:find_folder
set "dptap_folder=%~dp0"
exit /b

rem The command line of cmd.exe names this file, unless the user typed at its prompt.
rem After a double click that line ends with a space and a quote. PowerShell puts no space there.
:find_caller
setlocal EnableDelayedExpansion
set "line=-!cmdcmdline!"
setlocal DisableDelayedExpansion
rem A quote in the line would end the quotes here, and an ampersand after it would start a command.
set "line=%line:"='%"
set "caller=program"
if "%line:~-2,1%"==" " set "caller=double-click"
set "line=%line:~0,1000%"
if "%line:dptap.cmd=%"=="%line%" set "caller=prompt"
endlocal & endlocal & set "dptap_caller=%caller%"
exit /b
