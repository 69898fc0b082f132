//go:build !race

package main_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// onAPhone opens the question about a model on a small screen.
func onAPhone(t *testing.T) tab {
	inEmptyFolder(t)
	b := offline(t)
	b.do(chromedp.EmulateViewport(360, 640), chromedp.Click(chromedp.CSS("#what-if-tab")))
	b.settle("done")
	b.click("[value=model]")
	b.settle("done")
	return b
}

// isInSight checks that an element lies in the upper part of the screen, and that nothing covers its corners.
func (b tab) isInSight(expression, share string) {
	b.Helper()
	b.holds(`((e, box = e.getBoundingClientRect()) => box.top >= 0 && box.bottom <= ` + share + ` * innerHeight &&
		[[box.left + 5, box.top + 5], [box.right - 25, box.bottom - 5]].every(([x, y]) =>
			e.contains(document.elementFromPoint(x, y))))(` + expression + `)`)
}

// typeBefore types a text into the editor, before some of its words.
func (b tab) typeBefore(words, text string) {
	b.Helper()
	b.eval(`((e, at = e.value.indexOf(` + quoted(words) + `)) => (e.focus(), e.setSelectionRange(at, at)))(` +
		element("textarea") + `)`)
	b.do(chromedp.KeyEvent(text))
}

func TestTheEditorFitsAPhoneAndShowsTheFault(t *testing.T) {
	b, editor := onAPhone(t), element("textarea")
	const aboveKeyboard = "0.5"
	for _, button := range []string{"[data-save=csv]", ".print", ".copy"} {
		b.eval(`(scrollTo(0, 0), ` + element(button) + `.focus())`)
		b.isInSight("document.activeElement", "1")
	}
	b.click(".editor summary")
	b.until(`Math.abs(` + editor + `.getBoundingClientRect().top) < 60`)
	b.isInSight(editor, aboveKeyboard)

	b.typeBefore("gamma*I", "mu*")
	b.settle("failed")
	b.isInSight(editor, aboveKeyboard)
	b.isInSight(element(".fault"), aboveKeyboard)
	b.says(".fault", `line 22: transition 2 (recovery): rate: unknown name "mu"`)
	b.says(".numbers mark", "22")

	b.eval(`(` + editor + `.setSelectionRange(0, 0), ` + editor + `.scrollTop = 0)`)
	b.click(".failure button")
	b.holds(`document.activeElement === ` + editor)
	b.holds(editor + `.value.slice(0, ` + editor + `.selectionStart).endsWith('mu*gamma*I"')`)
	b.isInSight(editor, aboveKeyboard)
	b.until(element(".numbers") + `.scrollTop === ` + editor + `.scrollTop`)
	b.holds(`((line, box) => line.top >= box.top && line.bottom <= box.bottom)(` + element(".numbers mark") +
		`.getBoundingClientRect(), ` + editor + `.getBoundingClientRect())`)
	if text := string(b.download(".save-model", "model.toml")); !strings.Contains(text, `"mu*gamma*I"`) {
		t.Errorf("a model with a fault is saved as %s", text)
	}
	b.isUsable()
}

func TestAnEditedModelIsNotErasedWithoutAQuestion(t *testing.T) {
	b := onAPhone(t)
	const asksBeforeLeaving = `!dispatchEvent(new Event("beforeunload", {cancelable: true}))`
	isKept := element("textarea") + `.value.includes("2*gamma*I") && ` + element("[name=Model]") + `.value === "model.toml"`
	b.holds("!" + asksBeforeLeaving)
	b.click(".editor summary")
	b.typeBefore("gamma*I", "2*")
	b.settle("done")
	b.holds(asksBeforeLeaving)

	b.click(".reset")
	b.until(`$("dialog")`)
	b.do(chromedp.KeyEvent(" ")) // Whoever types on keeps the model.
	b.until(`!$("dialog")`)
	b.set("Model", "seir")
	b.answer("keep")
	b.until(isKept)
	b.drop(writeFile(t, "other.toml", "[initial]\nX = 1\n"))
	b.answer("keep")
	b.click("[value=final-size]")
	b.click(".reset")
	b.click("[value=model]")
	b.settle("done")
	b.holds(isKept)

	// Tab and a space save it, with the sliders' values, and then it may go.
	b.set("Set:beta", "0,5")
	b.settle("done")
	b.do(chromedp.Focus(chromedp.CSS("#what-if textarea")), chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(" "))
	if text := string(b.downloaded("model.toml")); !strings.Contains(text, "beta = 0.5  # infectious") {
		t.Errorf("the model is saved as %s", text)
	}
	b.holds(isKept + " && !" + asksBeforeLeaving)
	b.click(".reset")
	b.until(element("[name=Model]") + `.value === "sir"`)
}

func TestCancelledRunsLeaveTheSettings(t *testing.T) {
	b := onAPhone(t)
	b.set("Engine", "exact")
	b.until(element("[name=Runs]"))
	b.set("Runs", "1,000,000")
	for range 2 {
		b.until(element(".doing") + `.textContent.includes("of 1,000,000 runs")`)
		b.eval(element(".cancel") + ".click()")
		b.settle("cancelled")
		b.holds(element("[name=Runs]") + `.value === "1,000,000"`)
		b.click("[value=extinction]")
		b.click("[value=model]")
	}
}
