//go:build !race

// The page runs in the browser, where the race detector sees nothing.

package main_test

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	_ "github.com/outbreak/outbreak/cmd/internal/web" // A change there must not leave these tests cached.
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/internal/testkit/browser"
)

// patience only keeps a broken test from hanging. It is far above what a busy machine needs.
const patience = 5 * time.Minute

var buildFolder string

func TestMain(m *testing.M) {
	if flag.Parse(); !testkit.Long() && flag.Lookup("test.bench").Value.String() == "" {
		fmt.Println("Building the page and driving Chromium takes a minute; set OUTBREAK_LONG to run these tests.")
		return
	}
	buildFolder = testkit.Must(os.MkdirTemp("", "outbreak-page"))
	m.Run()
	if err := os.RemoveAll(buildFolder); err != nil {
		panic(err)
	}
}

// builtPage builds the page as a release does, once for all tests.
var builtPage = sync.OnceValues(func() (string, error) {
	path := filepath.Join(buildFolder, "page.html")
	build := exec.Command("go", "run", "./internal/release", "-page", path)
	build.Dir = "../../../.."
	if printed, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, printed)
	}
	return path, nil
})

// A tab is the page in a browser of its own.
type tab struct {
	testing.TB
	ctx       context.Context
	downloads string
	tolerance float64 // of a figure against the command line's; processors round differently
}

// newTab starts a browser without opening the page. The texts are those of the console's messages that are expected.
func newTab(t testing.TB, expected ...string) tab {
	t.Helper()
	browser.Path(t)
	if _, err := builtPage(); err != nil {
		t.Fatal(err)
	}
	downloads := t.TempDir()
	b := tab{t, browser.Open(t, expected...), downloads, 1e-7}
	b.do(chromedp.EmulateViewport(1366, 768))
	testkit.Must(chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
		Behavior: cdpbrowser.SetDownloadBehaviorBehaviorAllow, DownloadPath: downloads,
	}))
	return b
}

// offline opens the page from the disk, in a browser that is cut off from the network.
func offline(t testing.TB) tab {
	t.Helper()
	b := newTab(t)
	cutOff := network.EmulateNetworkConditionsByRuleParams{
		MatchedNetworkConditions: []*network.Conditions{{Offline: true, DownloadThroughput: -1, UploadThroughput: -1}},
	}
	testkit.Must(chromedp.Call(b.ctx, network.EmulateNetworkConditionsByRule, cutOff))
	b.load()
	return b
}

func (b tab) load() {
	b.Helper()
	b.do(chromedp.Navigate("file://" + testkit.Must(builtPage())))
	b.until(`document.body.dataset.started === "yes"`)
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

// eval returns the value of an expression as text. In it, $ finds an element.
func (b tab) eval(expression string) string {
	b.Helper()
	script := `(async ($) => String(await (` + expression + `)))((selector) => document.querySelector(selector))`
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise))
	if err != nil {
		b.Fatalf("%s: %v", expression, err)
	}
	return got
}

func (b tab) until(condition string) {
	b.Helper()
	b.poll(condition, func() bool { return b.eval("Boolean("+condition+")") == "true" })
}

func (b tab) poll(what string, isMet func() bool) {
	b.Helper()
	const pause = 25 * time.Millisecond
	for start := time.Now(); !isMet(); time.Sleep(pause) {
		if time.Since(start) > patience {
			b.Fatalf("waited in vain for %s", what)
		}
	}
}

// shown is the selector of the tab in front.
const shown = ".pane:not([hidden])"

func quoted(text string) string { return string(testkit.Must(json.Marshal(text))) }

// element is the expression for an element of the tab in front.
func element(selector string) string { return "$(" + quoted(shown+" "+selector) + ")" }

// settle waits for the work to end, and checks how it ended.
func (b tab) settle(want string) {
	b.Helper()
	state := "$(" + quoted(shown) + ").dataset.state"
	b.until(state + ` && ` + state + ` !== "busy"`)
	if got := b.eval(state); got != want {
		b.Fatalf("the work is %s, not %s: %s", got, want, b.text(".questions"))
	}
}

// text returns what the user can see of an element.
func (b tab) text(selector string) string {
	b.Helper()
	return b.eval(element(selector) + `?.checkVisibility() ? ` + element(selector) + `.innerText : ""`)
}

func (b tab) says(selector, want string) {
	b.Helper()
	if got := b.text(selector); !strings.Contains(got, want) {
		b.Errorf("%s says %q, not %q", selector, got, want)
	}
}

func (b tab) holds(condition string) {
	b.Helper()
	if got := b.eval(condition); got != "true" {
		b.Errorf("%s is %s", condition, got)
	}
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(shown + " " + selector)))
}

// choose gives a file to the page's input, and waits for the page to take it.
func (b tab) choose(path string) {
	b.Helper()
	b.eval(`$("#cases").dataset.choosing === "yes" || $(".another").click()`)
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{testkit.Must(filepath.Abs(path))}))
	b.until(`$(".chosen strong").textContent === ` + quoted(filepath.Base(path)))
}

// drop drops files on the page.
func (b tab) drop(paths ...string) {
	b.Helper()
	var added string
	for _, path := range paths {
		text := string(testkit.Must(os.ReadFile(path)))
		added += `dataTransfer.items.add(new File([` + quoted(text) + `], ` + quoted(filepath.Base(path)) + `)), `
	}
	b.eval(`((dataTransfer) => (` + added + `dispatchEvent(new DragEvent("drop", {dataTransfer}))))(new DataTransfer())`)
}

// answer waits for a dialog, and gives the answer with that key.
func (b tab) answer(key string) {
	b.Helper()
	b.until(`$("dialog")`)
	b.eval(`(globalThis.answered = $("dialog"))`)
	b.do(chromedp.Click(chromedp.CSS("dialog [value=" + key + "]")))
	b.until(`!answered.isConnected`)
}

// set changes a control.
func (b tab) set(key, value string) {
	b.Helper()
	b.eval(`Object.assign(` + element("[name="+quoted(key)+"]") + `, {value: ` + quoted(value) +
		`}).dispatchEvent(new Event("input"))`)
}

// download clicks a button, and returns the file that the browser saves under a name.
func (b tab) download(button, name string) []byte {
	b.Helper()
	b.click(button)
	return b.downloaded(name)
}

func (b tab) downloaded(name string) []byte {
	b.Helper()
	path := filepath.Join(b.downloads, name)
	var content []byte
	b.poll(name, func() bool {
		content, _ = os.ReadFile(path)
		return len(content) > 0
	})
	if err := os.Remove(path); err != nil {
		b.Fatal(err)
	}
	return content
}

// media lays the page out for "print" or "screen".
func (b tab) media(name string) {
	b.Helper()
	media := emulation.SetEmulatedMediaParams{Media: name}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, media); err != nil {
		b.Fatal(err)
	}
}
