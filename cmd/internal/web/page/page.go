// Command page puts the browser page together as one file: the markup, the style sheet and the scripts of the folder
// assets, and the Go program as WebAssembly. The release runs it:
//
//	go run ./cmd/internal/web/page PROGRAM.wasm wasm_exec.js VERSION < LICENCES > outbreak.html
package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"log"
	"os"
	"path"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/cmd/internal/web"
	"github.com/outbreak/outbreak/examples"
)

var (
	//go:embed assets/page.tmpl
	markup string
	//go:embed assets/page.css
	style template.CSS
	//go:embed assets/worker.js
	worker string
	//go:embed assets/modules/*.js
	modules embed.FS
)

// parts are what a build adds to the assets.
type parts struct {
	Program  []byte // cmd/internal/web/wasm, compiled
	Runtime  string // wasm_exec.js of the Go release that compiled it
	Licences string
	Version  string
}

func main() {
	if len(os.Args) != 4 {
		log.Fatal("name the program, its runtime and a version")
	}
	program, programErr := os.ReadFile(os.Args[1])
	runtime, runtimeErr := os.ReadFile(os.Args[2])
	licences, err := io.ReadAll(os.Stdin)
	if err = errors.Join(programErr, runtimeErr, err); err == nil {
		err = parts{program, string(runtime), string(licences), os.Args[3]}.write(os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (p parts) write(w io.Writer) error {
	page, err := template.New("page").Parse(markup)
	if err != nil {
		return err
	}
	program, packErr := pack(p.Program)
	imports, mapErr := importMap()
	if err := errors.Join(packErr, mapErr); err != nil {
		return err
	}
	const start = `import "#main";`
	scripts := scriptElement(`type="application/gzip" id="program"`, program) +
		scriptElement(`type="importmap"`, imports) + scriptElement("", string(report.Script())) +
		scriptElement(`type="module"`, start)
	return page.Execute(w, struct {
		parts
		Policy   string
		Style    template.CSS
		Examples []example
		Jobs     []web.Option
		Worker   string
		Scripts  template.HTML
	}{
		p, policy(imports, string(report.Script()), start), report.Style() + style, dataExamples(), web.Jobs(),
		p.Runtime + worker, scripts,
	})
}

// scriptElement returns a script element. The template would escape its text, and so change its hash.
func scriptElement(attributes, script string) template.HTML {
	return template.HTML("<script " + attributes + ">" + script + "</script>\n")
}

// policy returns the content security policy. It names no address on any network, so the browser refuses every
// request. Of the scripts in the markup it allows only those given.
func policy(scripts ...string) string {
	var hashes string
	for _, script := range scripts {
		sum := sha256.Sum256([]byte(script))
		hashes += " 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return "default-src 'none'; script-src data: 'wasm-unsafe-eval'" + hashes + "; worker-src blob:; " +
		"style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; form-action 'none'"
}

// importMap holds each module as a data address, so that the modules stay as they are written and need no bundler.
// The module dom.js is imported as "#dom".
func importMap() (string, error) {
	files, err := fs.Glob(modules, "assets/modules/*.js")
	if err != nil {
		return "", err
	}
	addresses := map[string]string{}
	for _, file := range files {
		source, err := modules.ReadFile(file)
		if err != nil {
			return "", err
		}
		name := path.Base(file)
		source = fmt.Appendf(source, "//# sourceURL=%s\n", name) // An error then names the file, and not its address.
		addresses["#"+strings.TrimSuffix(name, ".js")] = "data:text/javascript;charset=utf-8;base64," +
			base64.StdEncoding.EncodeToString(source)
	}
	text, err := json.Marshal(map[string]map[string]string{"imports": addresses})
	return string(text), err
}

// pack compresses the program with gzip, which every browser can undo, and writes that with seven bits in each
// character. That takes two megabytes less than base64. The characters that HTML or a transfer as text would change
// are moved up by 128.
func pack(program []byte) (string, error) {
	var packed bytes.Buffer
	compressor, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	if err != nil {
		return "", err
	}
	_, err = compressor.Write(program)
	err = errors.Join(err, compressor.Close())
	var text strings.Builder
	write := func(digit uint) {
		if digit &= 0x7f; strings.ContainsRune("\x00\n\r<", rune(digit)) {
			digit |= 0x80
		}
		text.WriteRune(rune(digit))
	}
	bits, held := uint(0), 0
	for _, b := range packed.Bytes() {
		for bits, held = bits<<8|uint(b), held+8; held >= 7; held -= 7 {
			write(bits >> (held - 7))
		}
	}
	if held > 0 {
		write(bits << (7 - held))
	}
	return text.String(), err
}

// An example is a built-in data set, as the page offers it.
type example struct{ Name, Title, About, Form string }

// openings stop two of the examples in mid-outbreak, where a report has most to say.
var openings = map[string]struct{ form, about string }{
	"measles-1861": {`{"To":"1861-11-25"}`, "; up to 25 November"},
	"hus-2011":     {`{"AsOf":"2011-06-02"}`, "; as known on 2 June"},
}

func dataExamples() (all []example) {
	for _, e := range examples.All() {
		if e.Kind == examples.Data {
			title, about, _ := strings.Cut(e.About, ": ")
			all = append(all, example{e.Name, title, about + openings[e.Name].about, openings[e.Name].form})
		}
	}
	return all
}
