package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

const pageProgram, pageFile = "./cmd/internal/web/wasm", "outbreak.html"

// notInlined are large packages that take little of the page's time. To compile them without inlining makes the page
// smaller by 6%.
var notInlined = []string{
	"./cmd/...", "github.com/xuri/...", "github.com/parquet-go/parquet-go", "google.golang.org/...",
	"github.com/expr-lang/...", "github.com/pelletier/...",
}

// writePage compiles the page's program, and writes the page with it and the licences of all that it holds.
func writePage(w io.Writer, version string) (err error) {
	own, err := os.ReadFile("LICENSE")
	if err != nil {
		return fmt.Errorf("%w; run this from the root of a checkout", err)
	}
	stage, err := os.MkdirTemp("", "outbreak-page")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(stage)) }()
	binary, flags := filepath.Join(stage, "page.wasm"), "-s -w -X main.version="+version
	arguments := []string{"build", "-trimpath", "-ldflags", flags, "-o", binary}
	for _, pattern := range notInlined {
		arguments = append(arguments, "-gcflags="+pattern+"=-l")
	}
	build := goCommand("js", "wasm", append(arguments, pageProgram)...)
	if err := build.Run(); err != nil {
		return fmt.Errorf("building the page's program: %w", err)
	}
	settings, err := goCommand("js", "wasm", "env", "GOVERSION", "GOROOT").Output()
	if err != nil {
		return err
	}
	goVersion, goRoot, _ := strings.Cut(strings.TrimSpace(string(settings)), "\n")
	components, err := linked(pageProgram, "js", "wasm", "Go "+strings.TrimPrefix(goVersion, "go"))
	if err != nil {
		return err
	}
	others, err := licenceTexts(components)
	if err != nil {
		return err
	}
	assemble := goCommand("", "", "run", "./cmd/internal/web/page", binary,
		filepath.Join(goRoot, "lib", "wasm", "wasm_exec.js"), version)
	assemble.Stdin, assemble.Stdout = strings.NewReader(string(own)+"\n"+others), w
	return assemble.Run()
}
