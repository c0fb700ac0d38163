# Written by relgen, for PowerShell. It runs in Windows PowerShell 5.1 and later.
# The outer braces keep a script that was cut short from doing anything. The inner block keeps its
# variables out of the caller's session, and no line exits, which would close the caller's window.
if ($true) { & {
[CmdletBinding()]
param([string]$Prefix, [switch]$NoModifyPath, [switch]$Uninstall)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
# An error of .NET would end only this block, and the caller would go on as after a success.
trap { throw $_ }

$mode = $ExecutionContext.SessionState.LanguageMode
if ($mode -ne 'FullLanguage') {
    throw "This script needs .NET, which PowerShell forbids in $mode mode. Ask your administrator, or unpack the download yourself."
}

$name = 'hello'
$version = '1.2.3'
$url = 'https://github.com/example/hello/releases/download/v1.2.3'
$query = ''
$notes = 'Run "hello" to be greeted.'
if ($env:HELLO_MIRROR) {
    $url = $env:HELLO_MIRROR
    $query = ''
}

$builds = @{
    AMD64 = @{
        File = 'hello-1.2.3-windows-amd64.zip'
        Hash = '0c16cbacc493cfd7cdde1629f609a48d8b01a783f9ca758bfe4070f02ff89afe'
        Packing = 'zip'
        StandsAlone = $true
        Commands = @(
            @{ Name = 'hello'; Path = 'hello-1.2.3/hello.exe' }
        )
    }
}

$onWindows = [Environment]::OSVersion.Platform -eq 'Win32NT'

# Returns the best build that this machine runs, if need be by emulation.
function Find-Build {
    $machine = $env:PROCESSOR_ARCHITEW6432
    if (-not $machine) { $machine = $env:PROCESSOR_ARCHITECTURE }
    if ($onWindows) {
        # An emulated PowerShell is told that the machine is its own kind.
        $key = 'HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\Session Manager\Environment'
        $machine = [Microsoft.Win32.Registry]::GetValue($key, 'PROCESSOR_ARCHITECTURE', $machine)
    }

    $runs = @{ ARM64 = 'ARM64', 'AMD64', 'x86'; AMD64 = 'AMD64', 'x86'; x86 = , 'x86' }
    foreach ($architecture in @($runs["$machine"])) {
        if ($architecture -and $builds[$architecture]) { return $builds[$architecture] }
    }
    throw "$name $version has no build for $machine. There are: $(($builds.Keys | Sort-Object) -join ', ')"
}

# Returns a file's SHA-256. Windows PowerShell lacks its own command for that when PowerShell 7 has started it.
function Get-Sha256($file) {
    $stream = [IO.File]::OpenRead($file)
    try { $hash = [Security.Cryptography.SHA256]::Create().ComputeHash($stream) } finally { $stream.Close() }
    [BitConverter]::ToString($hash).Replace('-', '')
}

function Save-Build($build, $file) {
    $address = $url.TrimEnd('/') + '/' + $build.File + $query
    Write-Host "Downloading $address"

    # Windows PowerShell may have a list of protocols without TLS 1.2. With 0 it has none, and Windows chooses.
    # The list belongs to the user's session, so it is put back.
    $protocols = 0
    if ($PSVersionTable.PSVersion.Major -lt 6) { $protocols = [int][Net.ServicePointManager]::SecurityProtocol }
    try {
        if ($protocols) { [Net.ServicePointManager]::SecurityProtocol = $protocols -bor [Net.SecurityProtocolType]::Tls12 }
        Invoke-WebRequest -UseBasicParsing -Uri $address -OutFile $file
    } catch {
        throw "The download failed: $_"
    } finally {
        if ($protocols) { [Net.ServicePointManager]::SecurityProtocol = $protocols }
    }

    if ((Get-Sha256 $file) -ne $build.Hash) {
        throw "The download is damaged or forged: its SHA-256 is not $($build.Hash)"
    }
}

function Expand-Build($build, $file, $folder) {
    [void][IO.Directory]::CreateDirectory($folder)
    if ($build.Packing -eq 'zip') {
        Add-Type -AssemblyName System.IO.Compression.FileSystem
        [IO.Compression.ZipFile]::ExtractToDirectory($file, $folder)
    } elseif ($build.Packing) {
        # Another tar on the Path may take a drive's letter for a host.
        $tar = 'tar'
        if ($onWindows) { $tar = [IO.Path]::Combine($env:SystemRoot, 'System32', 'tar.exe') }
        & $tar -xf $file -C $folder
        if ($LASTEXITCODE -ne 0) { throw 'The download cannot be unpacked' }
    } else {
        [IO.File]::Copy($file, [IO.Path]::Combine($folder, $build.Commands[0].Path))
    }
}

# Makes a command in a folder: a copy of a program that stands alone, or else a script that starts it.
function New-Command($build, $command, $release, $folder) {
    $extension = [IO.Path]::GetExtension($command.Path)
    $file = [IO.Path]::Combine($folder, $command.Name)
    if ($build.StandsAlone -and $extension -eq '.exe') {
        [IO.File]::Copy([IO.Path]::Combine($store, $release, 'files', $command.Path), "$file.exe")
        return
    }

    $interpreters = @{ '.jar' = 'java -jar '; '.ps1' = 'powershell -NoProfile -ExecutionPolicy Bypass -File ' }
    $program = "..\lib\$name.installed\$release\files\$($command.Path)".Replace('/', '\').Replace('%', '%%')
    $encoding = New-Object Text.UTF8Encoding $false
    if ($onWindows) { $encoding = [Text.Encoding]::GetEncoding([Globalization.CultureInfo]::CurrentCulture.TextInfo.OEMCodePage) }
    [IO.File]::WriteAllText("$file.cmd", "@$($interpreters[$extension])`"%~dp0$program`" %*`r`n", $encoding)
}

# Returns the files in bin that this script has put there, and that are still as it left them.
function Get-OwnCommand {
    foreach ($release in [IO.Directory]::GetDirectories($store)) {
        $originals = [IO.Path]::Combine($release, 'bin')
        if (-not [IO.Directory]::Exists($originals)) { continue }
        foreach ($original in [IO.Directory]::GetFiles($originals)) {
            $file = [IO.Path]::Combine($bin, [IO.Path]::GetFileName($original))
            if ([IO.File]::Exists($file) -and (Get-Sha256 $file) -eq (Get-Sha256 $original)) {
                $file
            }
        }
    }
}

# Removes a file or a folder. One that is in use can at most be renamed, and then waits for the next run.
function Remove-Old($path) {
    $trash = [IO.Path]::Combine($store, 'old.' + [Guid]::NewGuid())
    [IO.Directory]::Move($path, $trash)
    Remove-Item -LiteralPath $trash -Recurse -Force -ErrorAction SilentlyContinue
}

function Remove-OtherRelease($kept) {
    foreach ($path in [IO.Directory]::GetFileSystemEntries($store)) {
        if ([IO.Path]::GetFileName($path) -in $kept, 'lock') { continue }
        try { Remove-Old $path } catch { Write-Host "$path is in use, and is left for the next run." }
    }
}

# Gives a file of the user's a name that is free.
function Move-Aside($file) {
    $aside = "$file.old"
    for ($count = 2; Test-Path -LiteralPath $aside; $count++) { $aside = "$file.old$count" }
    [IO.File]::Move($file, $aside)
    Write-Host "Moved your $file to $aside"
}

# Waits for other runs on the same store. The system frees the lock when a run ends.
function Lock-Store {
    for ($waited = 0; $true; $waited++) {
        [void][IO.Directory]::CreateDirectory($store)
        try { return [IO.File]::Open([IO.Path]::Combine($store, 'lock'), 'OpenOrCreate', 'ReadWrite', 'None') } catch [IO.IOException] {
            if ($waited -ge 600) { throw "Another run is installing $name" }
            Start-Sleep -Milliseconds 200
        }
    }
}

function Install-Build($build, $download) {
    $release = "$version." + [Guid]::NewGuid().ToString('N').Substring(0, 6)
    $folder = [IO.Path]::Combine($store, $release)
    $commands = [IO.Path]::Combine($folder, 'bin')
    $own = @(Get-OwnCommand | Select-Object -Unique)
    try {
        Expand-Build $build $download ([IO.Path]::Combine($folder, 'files'))
        [void][IO.Directory]::CreateDirectory($commands)
        foreach ($command in $build.Commands) { New-Command $build $command $release $commands }
    } catch {
        Remove-Item -LiteralPath $folder -Recurse -Force -ErrorAction SilentlyContinue
        throw
    }

    [void][IO.Directory]::CreateDirectory($bin)
    foreach ($file in $own) { Remove-Old $file }
    foreach ($original in [IO.Directory]::GetFiles($commands)) {
        $file = [IO.Path]::Combine($bin, [IO.Path]::GetFileName($original))
        # Windows would start an .exe before the new command.
        foreach ($rival in $file, [IO.Path]::ChangeExtension($file, '.exe')) {
            if ([IO.File]::Exists($rival)) { Move-Aside $rival }
        }
        [IO.File]::Copy($original, $file)
        Write-Host "Installed $file"
    }
    Remove-OtherRelease $release
}

# Puts bin on the user's Path, or takes it off. The value's variables, such as %USERPROFILE%, stay as they are.
function Edit-Path($isWanted) {
    if ($NoModifyPath -or -not $onWindows) { return }
    $key = [Microsoft.Win32.Registry]::CurrentUser.CreateSubKey('Environment')
    try {
        $before = @("$($key.GetValue('Path', '', 'DoNotExpandEnvironmentNames'))".Split(';') | Where-Object { $_ })
        $others = @($before | Where-Object { [Environment]::ExpandEnvironmentVariables($_).TrimEnd('\') -ne $bin })
        if ($isWanted -eq ($others.Count -lt $before.Count)) { return }
        if ($isWanted) { $others = @($bin) + $others }
        $key.SetValue('Path', [string]($others -join ';'), 'ExpandString')
    } finally { $key.Close() }

    # Setting any variable tells Explorer to read them all again.
    [Environment]::SetEnvironmentVariable('RELGEN_PATH_CHANGED', '1', 'User')
    [Environment]::SetEnvironmentVariable('RELGEN_PATH_CHANGED', [NullString]::Value, 'User')
    if ($isWanted) {
        $env:Path = "$bin;$env:Path"
        Write-Host "Added $bin to your Path. Windows that are open already do not see that."
    }
}

if (-not $Prefix) { $Prefix = [IO.Path]::Combine([Environment]::GetFolderPath('LocalApplicationData', 'Create'), 'Programs', $name) }
$Prefix = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Prefix)
$bin = [IO.Path]::Combine($Prefix, 'bin')
$store = [IO.Path]::Combine($Prefix, 'lib', "$name.installed")

if ($Uninstall) {
    if (-not [IO.Directory]::Exists($store)) {
        Write-Host "$name is not installed below $Prefix."
        return
    }
    $lock = Lock-Store
    try {
        foreach ($file in @(Get-OwnCommand | Select-Object -Unique)) { Remove-Old $file }
        Remove-OtherRelease ''
    } finally { $lock.Close() }
    Remove-Item -LiteralPath $store -Recurse -Force -ErrorAction SilentlyContinue
    if (-not [IO.Directory]::Exists($bin) -or -not [IO.Directory]::GetFileSystemEntries($bin)) { Edit-Path $false }
    Write-Host "Removed $name from $Prefix."
    return
}

$build = Find-Build
$download = [IO.Path]::GetTempFileName()
try {
    Save-Build $build $download
    $lock = Lock-Store
    try { Install-Build $build $download } finally { $lock.Close() }
} finally { [IO.File]::Delete($download) }

Edit-Path $true
if ($env:GITHUB_PATH -and -not $NoModifyPath) { [IO.File]::AppendAllText($env:GITHUB_PATH, "$bin`n") }
if ($notes) { Write-Host $notes }
} @args }
