//go:build js

// Command wasm runs in a worker of the browser page. It offers a [web.Session] to page/assets/worker.js.
package main

import (
	"context"
	"encoding/json"
	"runtime/debug"
	"syscall/js"

	"github.com/outbreak/outbreak/cmd/internal/web"
)

// version is set by the linker.
var version = "devel"

// The collector shares the only thread with the work, so it waits until the heap has grown fivefold, unless the heap is
// already large for a browser's tab.
const gcPercent, softMemoryLimit = 400, 1 << 30

func main() {
	debug.SetGCPercent(gcPercent)
	debug.SetMemoryLimit(softMemoryLimit)
	session := &web.Session{
		Version:  version,
		Progress: func(done, total int, items string) { js.Global().Call("outbreakProgress", done, total, items) },
	}
	js.Global().Set("outbreakCall", js.FuncOf(func(_ js.Value, args []js.Value) any {
		reply := js.Global().Get("Object").New()
		if err := answer(session, args[0].String(), args[1], reply); err != nil {
			reply.Set("error", err.Error())
		}
		return reply
	}))
	select {}
}

// answer carries out a call that is given as JSON and perhaps bytes. It sets the reply's view and bytes.
func answer(session *web.Session, text string, bytes, reply js.Value) error {
	var call web.Call
	if err := json.Unmarshal([]byte(text), &call); err != nil {
		return err
	}
	var data []byte
	if bytes.Truthy() {
		data = make([]byte, bytes.Length())
		js.CopyBytesToGo(data, bytes)
	}
	view, out, err := session.Do(context.Background(), call, data)
	if err != nil {
		return err
	}
	reply.Set("bytes", js.Global().Get("Uint8Array").New(len(out)))
	js.CopyBytesToJS(reply.Get("bytes"), out)
	reply.Set("result", string(view.Result)) // It can be megabytes long, and JSON would only have to escape it.
	view.Result = ""
	encoded, err := json.Marshal(view)
	reply.Set("view", string(encoded))
	return err
}
