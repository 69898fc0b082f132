// Command outbreak tells from a file of cases whether an epidemic is growing,
// what is not yet reported and what comes next, and answers what-ifs with models.
package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/outbreak/outbreak/cmd/internal/cli"
)

// A large file's series stay in use to the end, and with Go's usual setting the heap would grow to twice their size.
// The headroom counts as in use but is never touched, so it takes no memory and spares small jobs the more frequent
// collections.
const gcPercent, headroomBytes = 15, 192 << 20

func main() {
	debug.SetGCPercent(gcPercent)
	headroom := make([]byte, headroomBytes)
	code := cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	runtime.KeepAlive(headroom)
	os.Exit(code)
}
