@echo off
rem Runs Understudy. JAVA_HOME chooses the Java, and JAVA_OPTS adds options for it.
setlocal
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"

rem Newer JDKs warn of the memory access that protobuf and Netty use, unless it is allowed by name.
"%java%" -Dsun.misc.unsafe.memory.access=allow %JAVA_OPTS% -jar "%~dp0..\understudy.jar" %*
set "code=%errorlevel%"
if "%code%"=="9009" echo understudy: Java 17 or newer is needed; install it, or set JAVA_HOME 1>&2
exit /b %code%
