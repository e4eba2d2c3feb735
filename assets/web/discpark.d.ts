// wasm-bindgen writes `discpark.js`, whose one function starts the program.

export default function start(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
