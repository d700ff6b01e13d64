# From /proc/cpuinfo: a word for each kind of core, as the profiles' CPU_KINDS name them, and then
# the CPU's name.
BEGIN { FS = "[ \t]*: *" }
$1 == "vendor_id" || $1 == "CPU implementer" { vendor = $2 }
$1 == "cpu family" { vendor = vendor "-" $2 }
($1 == "model" || $1 == "CPU part") && !seen[vendor, $2]++ { kinds = kinds (kinds ? "," : "") vendor "-" $2 }
$1 == "model name" { name = $2 }
END { print (kinds ? kinds : "unknown"), name }
