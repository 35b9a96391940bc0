@echo off
rem Runs Understudy. JAVA_HOME chooses the Java, and JAVA_OPTS adds options for it.
setlocal
set "java=java"
if not defined JAVA_HOME goto run

rem The variable is often set with quotes around it.
set "java=%JAVA_HOME:"=%\bin\java.exe"
if exist "%java%" goto run
echo understudy: there is no "%java%"; set JAVA_HOME to a Java 17 or newer 1>&2
exit /b 1

:run
rem Newer JDKs warn of the memory access that protobuf and Netty use, unless it is allowed by name.
rem The server prints a command to try, which must name this script, and be quoted for cmd.exe.
"%java%" -Dsun.misc.unsafe.memory.access=allow "-Dunderstudy.command=%~0" -Dunderstudy.shell=cmd %JAVA_OPTS% -jar "%~dp0..\understudy.jar" %*
set "code=%errorlevel%"
if "%code%"=="9009" echo understudy: Java 17 or newer is needed; install it, or set JAVA_HOME 1>&2
exit /b %code%
