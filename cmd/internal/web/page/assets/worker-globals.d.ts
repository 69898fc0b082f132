// Go's wasm_exec.js defines this class.
declare class Go {
  importObject: WebAssembly.Imports;
  exit: (code: number) => void;
  run(instance: WebAssembly.Instance): Promise<void>;
}

// Go's runtime writes its last words through this object.
declare var fs: { writeSync(descriptor: number, bytes: Uint8Array): number };

// cmd/internal/web/wasm defines the first of these functions, and calls the second.
declare function outbreakCall(
  call: string,
  data: Uint8Array | undefined,
): { error: string } | { view: string; result: string; bytes: Uint8Array<ArrayBuffer> };
declare var outbreakProgress: (done: number, total: number, items: string) => void;
