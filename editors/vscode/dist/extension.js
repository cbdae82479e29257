Object.defineProperty(exports, Symbol.toStringTag, { value: "Module" });
const require_rolldown_runtime = require("./rolldown-runtime-C5rMTSut.js");
let vscode = require("vscode");
let node_fs = require("node:fs");
let node_path = require("node:path");
let node_util = require("node:util");
let node_child_process = require("node:child_process");
let node_os = require("node:os");
let node_readline = require("node:readline");
vscode = require_rolldown_runtime.__toESM(vscode);
node_fs = require_rolldown_runtime.__toESM(node_fs);
node_path = require_rolldown_runtime.__toESM(node_path);
node_os = require_rolldown_runtime.__toESM(node_os);
node_readline = require_rolldown_runtime.__toESM(node_readline);
// src/lcov.ts
function parseRecord(record) {
	const fields = (key) => [...record.matchAll(new RegExp(`^${key}:(.*)$`, "gm"))].map((match) => match[1]);
	const [file] = fields("SF");
	if (file === void 0) return [];
	const lines = fields("DA").map((field) => {
		const [line = 0, count = 0] = field.split(",").map(Number);
		return {
			line,
			count,
			branches: []
		};
	});
	for (const field of fields("BRDA")) {
		const [line = 0, , , count] = field.split(",").map(Number);
		(lines.findLast((statement) => statement.line <= line) ?? lines[0])?.branches.push(count || 0);
	}
	const counts = fields("FNDA").map((field) => parseInt(field));
	return [{
		file,
		lines,
		functions: fields("FN").map((field, index) => {
			return {
				name: field.slice(field.indexOf(",") + 1),
				line: parseInt(field),
				count: counts[index] ?? 0
			};
		})
	}];
}
/** Reads the `lcov.info` that `testsfor --coverage` writes. */
function parseLcov(text) {
	return text.split(/^end_of_record$/m).flatMap(parseRecord);
}
// src/coverage.ts
const details = /* @__PURE__ */ new WeakMap();
function detailsOf({ lines, functions }) {
	const at = (line) => new vscode.Position(line - 1, 0);
	return [...lines.map(({ line, count, branches }) => {
		return new vscode.StatementCoverage(count, at(line), branches.map((taken) => new vscode.BranchCoverage(taken)));
	}), ...functions.map(({ name, line, count }) => new vscode.DeclarationCoverage(name, count, at(line)))];
}
/** Adds the coverage that testsfor has just written to the run. */
function addCoverage(run, items) {
	for (const counts of parseLcov(node_fs.default.readFileSync(items.uriOf("coverage/lcov.info").fsPath, "utf8"))) {
		const ofFile = detailsOf(counts);
		const coverage = vscode.FileCoverage.fromDetails(items.uriOf(counts.file), ofFile);
		details.set(coverage, ofFile);
		run.addCoverage(coverage);
	}
}
async function loadDetailedCoverage(_run, coverage) {
	return details.get(coverage) ?? [];
}
// src/messages.ts
function placeText({ file, line, column }) {
	return [
		file,
		line,
		line && column
	].filter(Boolean).join(":");
}
function diffOf({ got, expected, diff = [] }) {
	const without = (other) => diff.flatMap(({ side, text }) => side === other ? [] : text).join("\n");
	const whole = {
		expected: without("got"),
		actual: without("expected")
	};
	if (whole.expected !== whole.actual) return whole;
	return got !== void 0 && expected !== void 0 && got !== expected ? {
		expected,
		actual: got
	} : void 0;
}
function detailLines(failure) {
	const { got, expected, notes = [], causes = [] } = failure;
	return [
		...(diffOf(failure) ? [] : Object.entries({
			got,
			expected
		}).filter(([, value]) => value !== void 0)).map(([name, value]) => `${name}: ${value}`),
		...notes,
		...causes.flatMap((cause) => [`Caused by ${cause.message}${cause.place ? ` (${placeText(cause.place)})` : ""}`, ...detailLines(cause)])
	];
}
function messageOf(context, failure = { message: "" }) {
	const headline = [.../* @__PURE__ */ new Set([...context, failure.message])].filter(Boolean).join(": ") || "failed";
	return {
		text: (0, node_util.stripVTControlCharacters)([headline, ...detailLines(failure)].join("\n")),
		place: failure.place,
		diff: diffOf(failure),
		stack: failure.stack ?? []
	};
}
function isNamedByItsSource({ name = "", failure }) {
	const { source, place } = failure ?? {};
	const code = source?.lines[(place?.line ?? 0) - source.start]?.slice((place?.column ?? 1) - 1);
	return name.includes("(") && code?.startsWith(name.slice(0, name.indexOf("(") + 1)) === true;
}
/** A message for each entry that fails its test. `context` goes before each, such as the name of a subtest. */
function messagesOf(entries, context = []) {
	return entries.flatMap((entry) => {
		if ("text" in entry || entry.kind !== "error" && (entry.passed || entry.todo !== void 0)) return [];
		const outer = entry.phase && entry.phase !== "load" ? [...context, `in ${entry.phase}`] : context;
		if (entry.kind === "error") return messageOf(outer, entry.failure);
		const named = isNamedByItsSource(entry) ? outer : [...outer, entry.name ?? ""];
		if (entry.kind === "assertion") return messageOf(named, entry.failure);
		const inner = messagesOf(entry.entries, named);
		return inner.length > 0 ? inner : messageOf(named);
	});
}
/** A message with its place, for where there is only text. */
function messageText({ text, place }) {
	return place ? `${text}\nat ${placeText(place)}` : text;
}
/** What a test printed, with its `diag` and `note` lines. */
function printedText(entries) {
	const textOf = (entry) => {
		if (entry.kind === "subtest") return printedText(entry.entries);
		if (!("text" in entry)) return "";
		return entry.kind === "stdout" || entry.kind === "stderr" ? entry.text : `${entry.text}\n`;
	};
	return entries.map(textOf).join("");
}
// src/listing.ts
function fileNode(file) {
	return {
		id: file,
		kind: "file",
		label: node_path.default.posix.basename(file),
		description: file,
		place: { file },
		tags: [],
		children: []
	};
}
function nodeOf(info) {
	const node = {
		id: info.id,
		label: info.name,
		place: info.writtenAt ?? {
			file: info.file,
			line: info.line
		}
	};
	if ("kind" in info) return {
		...node,
		kind: "suite",
		tags: [],
		children: []
	};
	return {
		...node,
		kind: "test",
		description: info.origin && `${info.origin}.${info.name}`,
		tags: info.tags,
		children: []
	};
}
/** Builds the tree from the events of `testsfor list`. */
var Listing = class {
	/** By the path from the project's root. */
	files = /* @__PURE__ */ new Map();
	/** The files that did not load, so that their tests are unknown. */
	broken = /* @__PURE__ */ new Set();
	/** The failures that belong to no file or suite, such as one in a module of `--import`. */
	errors = [];
	#suites = /* @__PURE__ */ new Map();
	add(event) {
		if (event.type === "list:suite") this.#addSuite(event.suite);
		else if (event.type === "list:test") this.#addTest(event.test);
		else if (event.type === "late") {
			const { owner, entry } = event;
			if (owner?.file) addErrors(this.#suites.get(owner.id) ?? this.#file(owner.file), [entry]);
			else this.errors.push(...messagesOf([entry]).map(messageText));
		}
	}
	#file(file) {
		if (!this.files.has(file)) this.files.set(file, fileNode(file));
		return this.files.get(file);
	}
	#parentOf({ parent, file }) {
		return this.#suites.get(parent ?? "") ?? this.#file(file);
	}
	#addSuite(suite) {
		const isFile = suite.kind === "file";
		const node = isFile ? this.#file(suite.file) : nodeOf(suite);
		if (!isFile) this.#parentOf(suite).children.push(node);
		else if (suite.id === suite.file) this.broken.add(suite.file);
		this.#suites.set(suite.id, node);
		addErrors(node, suite.entries);
	}
	#addTest(test) {
		const node = nodeOf(test);
		const parent = this.#parentOf(test);
		const suffix = ` [${test.case}]`;
		if (test.case === void 0 || !test.name.endsWith(suffix)) return void parent.children.push(node);
		const label = test.name.slice(0, -suffix.length);
		const id = `cases of ${parent.id}.${label}`;
		if (!this.#suites.has(id)) {
			this.#suites.set(id, {
				...node,
				id,
				kind: "group",
				label,
				children: []
			});
			parent.children.push(this.#suites.get(id));
		}
		this.#suites.get(id).children.push({
			...node,
			label: test.case,
			description: void 0
		});
	}
};
function addErrors(node, entries) {
	if (entries.length > 0) node.error = [node.error ?? [], messagesOf(entries).map(messageText)].flat().join("\n");
}
/** The files that a node and all in it are written in. */
function sourcesOf(node, sources = /* @__PURE__ */ new Set()) {
	sources.add(node.place.file);
	for (const child of node.children) sourcesOf(child, sources);
	return sources;
}
// src/results.ts
/** A loop of failing assertions would otherwise fill the editor with messages. */
const MOST_MESSAGES = 20;
const QUICK_MS = 100;
const LARGE_RUN = 500;
const endedLine = (text) => text === "" || text.endsWith("\n") ? text : `${text}\n`;
/** Shows the events of one testsfor run in a VS Code test run. */
var Results = class {
	run;
	items;
	/** The suites that have started and not ended, outermost first. */
	#open = [];
	/** A late failure can arrive before its test's result, which must then not show a pass. */
	#failedLate = /* @__PURE__ */ new Set();
	/** The timers that mark tests as running, by id. */
	#starting = /* @__PURE__ */ new Map();
	#tests = 0;
	constructor(run, items) {
		this.run = run;
		this.items = items;
	}
	add(event) {
		if (event.type === "run:start") this.#tests = event.run.tests;
		else if (event.type === "run:plan") this.#tests = event.tests;
		else if (event.type === "suite:start") this.#open.push(this.#suiteItem(event.suite));
		else if (event.type === "suite:end") this.#endSuite(event.result);
		else if (event.type === "test:start") this.#startTest(event.test);
		else if (event.type === "test:end") this.#endTest(event.result);
		else if (event.type === "late") this.#failLate(event.owner, event.entry);
		else if (event.type === "output") this.print(event.text);
		else if (event.type === "warning") this.print(`Warning: ${messageText({
			...event,
			text: event.message,
			stack: []
		})}\n`);
		else if (event.type === "coverage") this.#addCoverage(event.table);
		else if (event.type === "run:end") this.#end(event.summary);
	}
	print(text, item) {
		if (text) this.run.appendOutput(text.replace(/\r?\n/g, "\r\n"), void 0, item);
	}
	/** Shows a failure that belongs to no test. */
	failProject(text) {
		this.#fail(this.items.root, "testsfor", [{
			text,
			stack: []
		}], "errored");
	}
	/** Call it before the VS Code run ends. */
	dispose() {
		for (const timer of this.#starting.values()) clearTimeout(timer);
	}
	#suiteItem(suite) {
		if (!suite.file) return this.items.root;
		const node = suite.kind === "file" ? fileNode(suite.file) : nodeOf(suite);
		return this.items.ensure(node, suite.file, this.#open.at(-1));
	}
	#startTest({ id }) {
		const item = this.items.get(id);
		if (item) this.#starting.set(id, setTimeout(() => this.run.started(item), QUICK_MS));
	}
	#endTest(result) {
		const { id, fullName, status, entries, reason, retries = [] } = result;
		clearTimeout(this.#starting.get(id));
		this.#starting.delete(id);
		const duration = this.#tests > LARGE_RUN && result.duration < QUICK_MS ? void 0 : result.duration;
		const item = this.items.ensure(nodeOf(result), result.file, this.#open.at(-1));
		const remarks = [...retries.flatMap((earlier, index) => messagesOf(earlier, [`Try ${index + 1} of ${fullName} failed`])).map(messageText), ...reason ? [`${fullName} (${status}): ${reason}`] : []];
		this.print([printedText(entries), ...remarks].map(endedLine).join(""), item);
		if (result.blocked) this.run.errored(item, new vscode.TestMessage(`It did not run, because of the failure in ${result.suite}.`));
		else if (status === "failed") this.#fail(item, fullName, messagesOf(entries), "failed", duration);
		else if (this.#failedLate.has(id)) this.run.failed(item, [], duration);
		else if (status === "passed") this.run.passed(item, duration);
		else this.run.skipped(item);
	}
	#endSuite({ fullName, entries, status }) {
		const item = this.#open.pop() ?? this.items.root;
		const messages = messagesOf(entries);
		this.print(endedLine(printedText(entries)), item);
		if (messages.length > 0) this.#fail(item, fullName, messages, "errored");
		else if (status === "skipped" && item.children.size === 0) this.run.skipped(item);
	}
	#failLate(owner, entry) {
		const item = owner && (this.items.get(owner.id) ?? this.items.get(owner.file));
		if (owner) this.#failedLate.add(owner.id);
		const messages = messagesOf([entry], [owner ? "After it had ended" : "Outside any test"]);
		this.#fail(item ?? this.items.root, owner?.fullName ?? "testsfor", messages, "failed");
	}
	#fail(item, name, all, state, duration) {
		const messages = all.slice(0, MOST_MESSAGES);
		const more = all.length > messages.length ? [`… and ${all.length - messages.length} more failures`] : [];
		this.print(`FAIL ${name}\n${[...messages.map(messageText), ...more].join("\n").replace(/^/gm, "  ")}\n`, item);
		this.run[state](item, messages.map((message) => this.#testMessage(message)), duration);
	}
	#testMessage({ text, place, diff, stack }) {
		const message = diff ? vscode.TestMessage.diff(text, diff.expected, diff.actual) : new vscode.TestMessage(text);
		if (place?.file) message.location = this.items.locationOf(place);
		if (stack.length > 1) message.stackTrace = stack.map((frame) => {
			const { uri, range } = this.items.locationOf(frame);
			return new vscode.TestMessageStackFrame(frame.name ?? "(anonymous)", uri, range.start);
		});
		return message;
	}
	#addCoverage(table) {
		if (table.length === 0) return;
		try {
			addCoverage(this.run, this.items);
		} catch (error) {
			this.failProject(`Cannot read the coverage report: ${error.message}`);
		}
	}
	#end({ counts: { passed, failed, skipped }, stopped }) {
		if (stopped !== void 0) {
			const text = `The run stopped early: ${stopped}`;
			if (failed > 0 || this.run.token.isCancellationRequested) this.print(`${text}\n`);
			else this.failProject(text);
		}
		this.print(`${this.items.root.label}: ${passed} passed, ${failed} failed, ${skipped} skipped\n`);
	}
};
// src/continuous.ts
async function watch({ controller, log }, project, ids, { include, exclude, profile }, token) {
	let current;
	const open = () => {
		const run = controller.createTestRun(new vscode.TestRunRequest(include, exclude, profile, true));
		const cancelling = run.token.onCancellationRequested(() => command.cancel());
		return {
			run,
			results: new Results(run, project.items),
			cancelling
		};
	};
	const close = (problem) => {
		if (problem !== void 0) (current ??= open()).results.failProject(problem);
		current?.cancelling.dispose();
		current?.results.dispose();
		current?.run.end();
		current = void 0;
	};
	const command = project.start({
		mode: "watch",
		ids,
		args: ["--no-coverage"],
		onText: (text) => current ? current.results.print(text) : log.append(text),
		onEvent(event) {
			if (event.type === "run:start" && current) close("The run ended before it was complete.");
			(current ??= open()).results.add(event);
			if (event.type === "run:end") close();
		}
	});
	const stopping = token.onCancellationRequested(() => command.cancel());
	close(await command.problem);
	stopping.dispose();
}
async function nextSave(token) {
	const subscriptions = [];
	await new Promise((resolve) => {
		subscriptions.push(vscode.workspace.onDidSaveTextDocument(resolve), token.onCancellationRequested(resolve));
	});
	for (const subscription of subscriptions) subscription.dispose();
}
/** Reruns tests until `token` is cancelled. The watcher ends if one run is cancelled or it fails; a save restarts it. */
async function runContinuously(host, project, ids, request, token) {
	while (!token.isCancellationRequested && !project.isDisposed) {
		await watch(host, project, ids, request, token);
		await nextSave(token);
	}
}
// src/debug.ts
const LISTENING = /^Debugger listening on (ws:\/\/\S+)\r?\n/m;
const NODE_NOTICES = /^(?:Debugger (?:listening|attached|ending)|For help, see:|Waiting for the debugger).*\r?\n/gm;
/** Starts testsfor paused, and attaches VS Code's JavaScript debugger. Ending either one ends the other. */
function startDebugged(project, request, run) {
	let address;
	let early = "";
	const attach = async () => {
		const configuration = {
			type: "node",
			request: "attach",
			name: "testsfor",
			websocketAddress: address,
			cwd: project.folder.fsPath,
			outFiles: [],
			pauseForSourceMap: true,
			autoAttachChildProcesses: false,
			skipFiles: ["<node_internals>/**", "**/node_modules/**"]
		};
		const folder = vscode.workspace.getWorkspaceFolder(project.folder);
		if (!await vscode.debug.startDebugging(folder, configuration, { testRun: run })) throw new Error("the JavaScript debugger did not start");
	};
	const command = project.start({
		...request,
		wrapper: node_path.default.join(__dirname, "debug-entry.js"),
		onText(text) {
			request.onText(text.replace(NODE_NOTICES, ""));
			if (address !== void 0) return;
			address = LISTENING.exec(early += text)?.[1];
			if (address === void 0) return;
			attach().catch((error) => {
				vscode.window.showErrorMessage(`Cannot debug the tests: ${error.message}.`);
				command.cancel();
			});
		}
	});
	const ending = vscode.debug.onDidTerminateDebugSession(({ configuration }) => {
		if (address !== void 0 && configuration["websocketAddress"] === address) command.cancel();
	});
	command.problem.then(() => ending.dispose());
	return command;
}
// src/selection.ts
function* withAncestors(item) {
	for (let each = item; each; each = each.parent) yield each;
}
/** The outermost items that hold all of `include` and none of `exclude`. An item that is not `isWhole` is expanded too. */
function selectedItems(include, exclude, isWhole) {
	const excluded = new Set(exclude);
	const partial = new Set(exclude.flatMap((item) => [...withAncestors(item)]));
	const expand = (item) => {
		if (excluded.has(item)) return [];
		if (!partial.has(item) && isWhole(item)) return [item];
		return [...item.children].flatMap(([, child]) => expand(child));
	};
	return [...new Set(include.flatMap(expand))];
}
// src/runs.ts
const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
function partOf(project, { include, exclude = [] }) {
	const { root } = project.items;
	const items = selectedItems(include?.filter((item) => [...withAncestors(item)].includes(root)) ?? [root], exclude, (item) => project.items.nodeOf(item)?.kind !== "group");
	return {
		project,
		items,
		ids: items.includes(root) ? void 0 : items.map((item) => project.items.nodeOf(item).id)
	};
}
function enqueue(run, item, project) {
	if (project.items.nodeOf(item)?.kind === "test") run.enqueued(item);
	else for (const [, child] of item.children) enqueue(run, child, project);
}
/** The run profiles: run, update snapshots, debug and coverage. */
var Runs = class {
	workspace;
	#updateSnapshots;
	constructor(workspace) {
		this.workspace = workspace;
		const profile = (label, kind, isDefault = true) => workspace.controller.createRunProfile(label, kind, (request, token) => this.#run(request, token), isDefault);
		profile("Run", Run).supportsContinuousRun = true;
		this.#updateSnapshots = profile("Update Snapshots", Run, false);
		profile("Debug", Debug);
		profile("Coverage", Coverage).loadDetailedCoverage = loadDetailedCoverage;
	}
	/** With no items, it updates the snapshots of all tests. */
	updateSnapshots(items) {
		return this.#run(new vscode.TestRunRequest(items.length > 0 ? items : void 0, [], this.#updateSnapshots));
	}
	async #run(request, token) {
		const parts = [...this.workspace.projects.values()].filter(({ items }) => this.workspace.controller.items.get(items.root.id)).map((project) => partOf(project, request)).filter(({ items }) => items.length > 0);
		if (request.continuous) {
			await Promise.all(parts.map(({ project, ids }) => runContinuously(this.workspace, project, ids, request, token)));
			return;
		}
		const run = this.workspace.controller.createTestRun(request);
		const tokens = token ? [run.token, token] : [run.token];
		try {
			for (const { project, items } of parts) for (const item of items) enqueue(run, item, project);
			for (const part of parts) {
				if (tokens.some(({ isCancellationRequested }) => isCancellationRequested)) break;
				await this.#runPart(part, request.profile, run, tokens);
			}
		} finally {
			run.end();
		}
	}
	async #runPart({ project, ids }, profile, run, tokens) {
		const results = new Results(run, project.items);
		const request = {
			mode: "run",
			ids,
			args: [
				profile?.kind === Coverage ? "--coverage" : "--no-coverage",
				...profile?.kind === Coverage && ids ? ["--coverage-threshold=0"] : [],
				...profile === this.#updateSnapshots ? ["--update-snapshots"] : []
			],
			onEvent: (event) => results.add(event),
			onText: (text) => results.print(text)
		};
		const command = profile?.kind === Debug ? startDebugged(project, request, run) : project.start(request);
		const subscriptions = tokens.map((token) => token.onCancellationRequested(() => command.cancel()));
		const problem = await command.problem;
		for (const subscription of subscriptions) subscription.dispose();
		if (problem !== void 0) results.failProject(problem);
		results.dispose();
	}
};
// src/command.ts
const NDJSON_VERSION = 1;
const KILL_AFTER_MS = 5e3;
const PIPES_CLOSE_MS = 1e3;
const NOT_INSTALLED = "testsfor is not installed in this project. Run \"npm install --save-dev testsfor\", and then refresh the tests.";
const TOO_OLD = "This project's testsfor is too old for the editor. Run \"npm install --save-dev testsfor@latest\".";
const TOO_NEW = "This project's testsfor is newer than the extension can read. Update the testsfor extension.";
/** The command of the testsfor that a project would import. */
function findBin(folder) {
	const bin = node_path.default.join(folder, "node_modules", "testsfor", "bin", "testsfor.js");
	if (node_fs.default.existsSync(bin)) return bin;
	return node_path.default.dirname(folder) === folder ? void 0 : findBin(node_path.default.dirname(folder));
}
function splitLine(line) {
	const start = line.indexOf("{\"type\":\"");
	try {
		if (start >= 0) return {
			text: line.slice(0, start),
			event: JSON.parse(line.slice(start))
		};
	} catch {}
	return { text: `${line}\n` };
}
/** One testsfor process. */
var Command = class {
	launch;
	request;
	/** Resolves when the process has ended: to a message for the user, if its events do not tell the whole outcome. */
	problem;
	#child;
	#isCancelled = false;
	#hasStarted = false;
	#isTooNew = false;
	/** The verdict of the last run, once it has ended. */
	#passed;
	#stderr = "";
	constructor(launch, request) {
		this.launch = launch;
		this.request = request;
		this.problem = this.#run().catch((error) => error.syscall?.startsWith("spawn") ? `Cannot start "${launch.nodePath}" (${error.code}). Install Node.js, or set testsfor.nodePath.` : `Cannot start testsfor: ${error.message}`);
	}
	/** Asks testsfor to stop and clean up, and kills it if it does not. */
	cancel() {
		const child = this.#child;
		if (!child || this.#isCancelled) return;
		this.#isCancelled = true;
		if (this.request.mode === "watch") child.stdin.write("q");
		else if (process.platform === "win32") child.stdout.destroy();
		else child.kill("SIGINT");
		setTimeout(() => child.kill("SIGKILL"), KILL_AFTER_MS).unref();
	}
	async #run() {
		const { mode, ids, wrapper, args = [] } = this.request;
		const bin = findBin(this.launch.folder);
		if (!bin) return NOT_INSTALLED;
		const temporary = ids && node_fs.default.mkdtempSync(node_path.default.join(node_os.default.tmpdir(), "testsfor-editor-"));
		try {
			const idsFile = temporary && node_path.default.join(temporary, "ids.json");
			if (idsFile) node_fs.default.writeFileSync(idsFile, JSON.stringify(ids));
			const ending = await this.#spawn([
				...wrapper ? [wrapper, bin] : [bin],
				...mode === "list" ? ["list"] : [],
				...this.launch.args,
				...args,
				...idsFile ? ["--ids", idsFile] : [],
				mode === "watch" ? "--watch" : "--no-watch",
				"--reporter=ndjson",
				"--pass-with-no-tests"
			]);
			return this.#problemAfter(ending);
		} finally {
			if (temporary) node_fs.default.rmSync(temporary, {
				recursive: true,
				force: true
			});
		}
	}
	/** Resolves to the exit status, or the name of a signal. */
	#spawn(args) {
		const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
		const { nodePath, folder } = this.launch;
		const child = (0, node_child_process.spawn)(nodePath, args, {
			cwd: folder,
			env: {
				...env,
				...this.launch.env
			},
			windowsHide: true
		});
		this.#child = child;
		child.stdin.on("error", () => {});
		if (this.request.mode !== "watch") child.stdin.end();
		node_readline.default.createInterface({
			input: child.stdout,
			crlfDelay: 1e400
		}).on("line", (line) => this.#onLine(line));
		child.stderr.setEncoding("utf8").on("data", (text) => {
			this.#stderr = (this.#stderr + text).slice(-1e4);
			this.request.onText(text);
		});
		child.on("exit", () => {
			const timer = setTimeout(() => setImmediate(() => [child.stdout, child.stderr].map((pipe) => pipe.destroy())), PIPES_CLOSE_MS);
			child.stdout.on("data", () => this.#passed === void 0 && timer.refresh());
			child.on("close", () => clearTimeout(timer));
		});
		return new Promise((resolve, reject) => {
			child.on("error", reject).on("close", (status, signal) => resolve(status ?? signal));
		});
	}
	#onLine(line) {
		const { text, event } = splitLine(line);
		if (text) this.request.onText(text);
		if (event?.type === "run:start") {
			this.#hasStarted = true;
			this.#passed = void 0;
			this.#isTooNew = event.version !== NDJSON_VERSION;
			if (this.#isTooNew) this.cancel();
		} else if (event?.type === "run:end") this.#passed = event.summary?.passed;
		if (event && this.#hasStarted && !this.#isTooNew) this.request.onEvent(event);
	}
	#problemAfter(ending) {
		if (this.#isTooNew) return TOO_NEW;
		if (this.#isCancelled || this.#passed === (ending === 0)) return void 0;
		const isRefused = /Unknown option '--ids'|There is no reporter "ndjson"/.test(this.#stderr);
		if (!this.#hasStarted && (ending === 0 || isRefused)) return TOO_OLD;
		const how = typeof ending === "number" ? `with status ${ending}` : `by ${ending}`;
		const stderr = this.#stderr.trim().replace(/^testsfor: /, "");
		if (!this.#hasStarted && stderr) return stderr;
		return `testsfor ended ${how} ${this.#passed ? "after its tests had passed" : "before the run was complete"}.\n${stderr}`.trim();
	}
};
// src/find-projects.ts
/** The files that make a folder the root of a project. */
const ROOT_FILES = "**/{package.json,testsfor.config.*}";
/** The files that testsfor finds by default, if they are in a test folder. */
const TEST_FILES = "{**/TestsFor*.*,**/TestsFor*/**}";
const TEST_FOLDERS = [
	"t",
	"test",
	"tests"
];
function isInside(folder, file) {
	return file.startsWith(node_path.default.join(folder, node_path.default.sep));
}
function namesTestsfor(manifest) {
	try {
		const { dependencies, devDependencies, scripts } = JSON.parse(node_fs.default.readFileSync(manifest, "utf8"));
		return Object.values(scripts ?? {}).some((script) => /(?:^|\s)testsfor(?:\s|$)/.test(script)) || "testsfor" in {
			...dependencies,
			...devDependencies
		};
	} catch {
		return false;
	}
}
/** The likely projects, outer ones first. A test file belongs to the nearest root above it. */
function candidatesAmong(rootFiles, testFiles) {
	const candidates = /* @__PURE__ */ new Map();
	for (const file of rootFiles) {
		const folder = node_path.default.dirname(file);
		const isDeclared = candidates.get(folder)?.isDeclared || node_path.default.basename(file) !== "package.json" || namesTestsfor(file);
		candidates.set(folder, {
			folder,
			isDeclared,
			testFiles: []
		});
	}
	const outerFirst = [...candidates.values()].sort((a, b) => a.folder < b.folder ? -1 : 1);
	for (const file of testFiles) {
		const owner = outerFirst.findLast(({ folder }) => isInside(folder, file));
		if (owner && TEST_FOLDERS.some((name) => isInside(node_path.default.join(owner.folder, name), file))) owner.testFiles.push(file);
	}
	return outerFirst.filter(({ isDeclared, testFiles: own }) => isDeclared || own.length > 0);
}
// src/changes.ts
const SOURCE = /\.(?:[mc]?[jt]s|[jt]sx)$|(?:^|\/)[jt]sconfig[^/]*\.json$/;
const IGNORED = /(?:^|\/)(?:node_modules|\.git|__snapshots__)(?:\/|$)|^coverage(?:\/|$)/;
function isDataOrFolderOf(file, known) {
	if (known.startsWith(`${file}/`)) return true;
	const [a, b] = [node_path.default.parse(file), node_path.default.parse(known)];
	return !SOURCE.test(known) && a.dir === b.dir && a.ext === b.ext;
}
/** `sources` has, for each test file, the files that its tests are written in. */
function affectedBy({ file, isDeliberate }, sources) {
	if (IGNORED.test(file)) return {
		files: [],
		mayBeAny: false
	};
	const usersOf = (matches) => [...sources].flatMap(([testFile, written]) => [...written].some(matches) ? testFile : []);
	const isSource = SOURCE.test(file);
	const files = usersOf((written) => written === file || !isSource && isDataOrFolderOf(file, written));
	const isOutside = file.startsWith("../") || node_path.default.isAbsolute(file);
	if (sources.has(file) || isOutside) return {
		files,
		mayBeAny: false
	};
	return {
		files: isSource ? [...files, file] : files,
		mayBeAny: isSource || isDeliberate
	};
}
// src/project-items.ts
const labelOf = (text) => text.replace(/\s+/g, " ").replaceAll("$(", "\\$(").trim() || "(no name)";
function describe(item, description, error) {
	item.error = error;
	item.description = error === void 0 ? description : `⚠ ${error.split("\n", 1)[0]}`;
}
/** The items of one project in the Testing view. They are reused, so that they keep their results and stay expanded. */
var ProjectItems = class {
	controller;
	folder;
	root;
	#items = /* @__PURE__ */ new Map();
	#nodes = /* @__PURE__ */ new WeakMap();
	#uris = /* @__PURE__ */ new Map();
	constructor(controller, folder) {
		this.controller = controller;
		this.folder = folder;
		this.root = controller.createTestItem(folder.toString(), labelOf(node_path.default.basename(folder.fsPath)), folder);
	}
	/** Shows or clears an error of the whole project. */
	setError(error) {
		const folder = vscode.workspace.asRelativePath(this.folder);
		describe(this.root, !node_path.default.isAbsolute(folder) && folder.includes("/") ? folder : void 0, error);
	}
	get(id) {
		return this.#items.get(id);
	}
	nodeOf(item) {
		return this.#nodes.get(item);
	}
	filesWithErrors() {
		return [...this.root.children].flatMap(([, item]) => item.error ? this.nodeOf(item).id : []);
	}
	uriOf(file) {
		if (!this.#uris.has(file)) this.#uris.set(file, vscode.Uri.file(node_path.default.resolve(this.folder.fsPath, file)));
		return this.#uris.get(file);
	}
	locationOf({ file, line = 1, column = 1 }) {
		return new vscode.Location(this.uriOf(file), new vscode.Position(Math.max(0, line - 1), Math.max(0, column - 1)));
	}
	/** Shows a listing of `files`, or of the whole project. */
	update(listing, files) {
		for (const [, item] of this.root.children) {
			const { id } = this.nodeOf(item);
			if (listing.files.has(id) || files?.has(id) === false) continue;
			this.root.children.delete(item.id);
			this.#forget(item);
		}
		for (const node of listing.files.values()) {
			const item = this.#show(node, node.id, !listing.broken.has(node.id));
			if (!item.parent) this.root.children.add(item);
		}
	}
	/** The item of a result. It is added if the listing did not have it, as after a save just before the run. */
	ensure(node, file, parent) {
		const known = this.get(node.id);
		if (known) return known;
		const isFile = node.kind === "file";
		const { children } = isFile ? this.root : parent ?? this.ensure(fileNode(file), file);
		const item = this.#show(node, isFile ? file : "~");
		children.add(item);
		return item;
	}
	#show(node, sortText, replacesChildren = true) {
		const { id, label, description, place, tags, error, children } = node;
		const uri = this.uriOf(place.file);
		let item = this.get(id);
		if (item?.uri !== uri) {
			if (item) this.#forget(item);
			item = this.controller.createTestItem(id.replaceAll("\0", "\\0"), labelOf(label), uri);
			this.#items.set(id, item);
		}
		this.#nodes.set(item, node);
		const range = place.line ? new vscode.Range(place.line - 1, 0, place.line - 1, 0) : void 0;
		describe(item, description, error);
		Object.assign(item, {
			range,
			sortText,
			tags: tags.map((tag) => new vscode.TestTag(tag))
		});
		if (replacesChildren && children.length + item.children.size > 0) this.#showChildren(item, children);
		return item;
	}
	#showChildren(parent, nodes) {
		for (const { id } of nodes) if (this.get(id) && this.get(id).parent !== parent) this.#forget(this.get(id));
		const items = nodes.map((node, index) => this.#show(node, String(index).padStart(6, "0")));
		const kept = new Set(items);
		for (const [, item] of parent.children) if (!kept.has(item)) this.#forget(item);
		parent.children.replace(items);
	}
	#forget(item) {
		const { id } = this.nodeOf(item);
		if (this.get(id) === item) this.#items.delete(id);
		for (const [, child] of item.children) this.#forget(child);
	}
};
// src/project.ts
/** How long saves must pause before some files, or all of them, are listed again. */
const QUIET_MS$1 = {
	some: 150,
	all: 700
};
/** Listing everything waits this many times as long as it last took, so that it uses little of the processor. */
const WAIT_FACTOR = 3;
/** A folder with its own testsfor. It starts the commands, and keeps the project's items up to date. */
var Project = class {
	folder;
	host;
	items;
	isDisposed = false;
	/** For each test file, the files that its tests are written in. */
	#sources = /* @__PURE__ */ new Map();
	#commands = /* @__PURE__ */ new Set();
	/** The files that have changed since they were listed. */
	#stale = /* @__PURE__ */ new Set();
	#timers = {};
	#queue = Promise.resolve();
	/** A listing of everything that has not started yet. */
	#nextRefresh;
	#refreshMs = 0;
	constructor(folder, host) {
		this.folder = folder;
		this.host = host;
		this.items = new ProjectItems(host.controller, folder);
	}
	start(request) {
		const settings = vscode.workspace.getConfiguration("testsfor", this.folder);
		const nodePath = settings.get("nodePath") || "node";
		const command = new Command({
			folder: this.folder.fsPath,
			nodePath,
			args: settings.get("args", []),
			env: settings.get("env", {})
		}, request);
		this.#commands.add(command);
		command.problem.then(() => this.#commands.delete(command));
		return command;
	}
	hasTestFile(file) {
		return this.#sources.has(this.#relative(file));
	}
	/** Lists all tests again. */
	refresh() {
		return this.#nextRefresh ??= this.#enqueue(async () => {
			const began = Date.now();
			this.#nextRefresh = void 0;
			this.#stale.clear();
			clearTimeout(this.#timers.all);
			await this.#list(void 0);
			this.#refreshMs = Date.now() - began;
		});
	}
	onChange(file, isDeliberate) {
		const { files, mayBeAny } = affectedBy({
			file: this.#relative(file),
			isDeliberate
		}, this.#sources);
		if (files.length === 0 && !mayBeAny) return;
		const hasFailed = this.items.root.error !== void 0;
		if (mayBeAny || hasFailed) {
			const wait = Math.max(QUIET_MS$1.all, hasFailed ? 0 : WAIT_FACTOR * this.#refreshMs);
			this.#after("all", wait, () => this.refresh());
		}
		if (hasFailed) return;
		for (const each of [...files, ...this.items.filesWithErrors()]) this.#stale.add(each);
		this.#after("some", QUIET_MS$1.some, () => this.#enqueue(() => this.#listStale()));
	}
	dispose() {
		this.isDisposed = true;
		Object.values(this.#timers).forEach(clearTimeout);
		for (const command of this.#commands) command.cancel();
		this.host.controller.items.delete(this.items.root.id);
	}
	#relative(file) {
		return node_path.default.relative(this.folder.fsPath, file).replaceAll(node_path.default.sep, "/");
	}
	#after(timer, milliseconds, action) {
		clearTimeout(this.#timers[timer]);
		this.#timers[timer] = setTimeout(action, milliseconds);
	}
	#enqueue(list) {
		return this.#queue = this.#queue.then(() => this.isDisposed ? void 0 : list()).catch((error) => this.host.log.appendLine(error.stack ?? error.message));
	}
	async #listStale() {
		const files = new Set(this.#stale);
		this.#stale.clear();
		if (files.size > 0) await this.#list(files);
	}
	async #list(files) {
		const { log } = this.host;
		const listing = new Listing();
		const began = Date.now();
		this.items.root.busy = true;
		const problem = await this.start({
			mode: "list",
			args: ["--order=declared"],
			ids: files && [...files],
			onText: (text) => log.append(text),
			onEvent(event) {
				listing.add(event);
				if (event.type === "warning") log.appendLine(`Warning: ${event.message}`);
			}
		}).problem;
		this.items.root.busy = false;
		if (this.isDisposed) return;
		const error = problem ?? (listing.errors.join("\n") || void 0);
		if (error === void 0 || listing.files.size > 0) this.#accept(listing, files);
		this.items.setError(error);
		const outcome = error ?? `listed ${listing.files.size} test file(s) in ${Date.now() - began} ms`;
		log.appendLine(`${this.folder.fsPath}: ${outcome}`);
		this.host.onListed(this);
	}
	#accept(listing, files) {
		this.items.update(listing, files);
		for (const file of files ?? [...this.#sources.keys()]) if (!listing.broken.has(file)) this.#sources.delete(file);
		for (const [file, node] of listing.files) this.#sources.set(file, sourcesOf(node, this.#sources.get(file)));
	}
};
// src/workspace.ts
const PACKAGES = "**/node_modules/**";
const IN_PACKAGES = /[\\/](?:node_modules|\.git)(?:[\\/]|$)/;
const CHANGES_PROJECTS = /^(?:package\.json|testsfor\.config\.\w+|package-lock\.json|pnpm-lock\.yaml|yarn\.lock)$/;
const QUIET_MS = 700;
async function candidatesIn(folder) {
	const named = vscode.workspace.getConfiguration("testsfor", folder).get("projects", []);
	if (named.length > 0) return named.map((name) => ({
		folder: node_path.default.resolve(folder.uri.fsPath, name),
		isDeclared: true,
		testFiles: []
	}));
	const find = async (pattern) => {
		return (await vscode.workspace.findFiles(new vscode.RelativePattern(folder, pattern), PACKAGES)).map(({ fsPath }) => fsPath);
	};
	return candidatesAmong(...await Promise.all([find(ROOT_FILES), find(TEST_FILES)]));
}
/** Finds the projects in the open folders, and tells them about changed files. */
var Workspace = class {
	controller;
	log;
	projects = /* @__PURE__ */ new Map();
	#subscriptions;
	#refreshing = Promise.resolve();
	#timer;
	#hasWarned = false;
	constructor(controller, log) {
		this.controller = controller;
		this.log = log;
		const watcher = vscode.workspace.createFileSystemWatcher("**");
		const isFolder = (file) => !IN_PACKAGES.test(file) && node_fs.default.existsSync(node_path.default.join(file, node_path.default.sep));
		this.#subscriptions = [
			watcher,
			watcher.onDidCreate(({ fsPath }) => this.#onChange(fsPath, isFolder(fsPath))),
			watcher.onDidChange(({ fsPath }) => this.#onChange(fsPath, false)),
			watcher.onDidDelete(({ fsPath }) => this.#onChange(fsPath, false)),
			vscode.workspace.onDidSaveTextDocument(({ uri }) => uri.scheme === "file" && this.#onChange(uri.fsPath, true)),
			vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
			vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("testsfor") && this.refresh())
		];
	}
	/** Finds the projects again, and lists the tests of each. */
	refresh() {
		return this.#refreshing = this.#refreshing.then(() => this.#findAndList()).catch((error) => this.log.appendLine(error.stack ?? error.message));
	}
	/** A project with no tests and no error is hidden: the root of a monorepo often only installs testsfor. */
	onListed({ items: { root }, folder }) {
		const { items } = this.controller;
		if (root.children.size === 0 && !root.error) items.delete(root.id);
		else if (!items.get(root.id)) items.add(root);
		if (!this.#hasWarned && !findBin(folder.fsPath)) {
			this.#hasWarned = true;
			vscode.window.showWarningMessage(`${node_path.default.basename(folder.fsPath)}: ${root.error}`);
		}
	}
	dispose() {
		clearTimeout(this.#timer);
		for (const each of [...this.#subscriptions, ...this.projects.values()]) each.dispose();
	}
	async #findAndList() {
		const candidates = (await Promise.all((vscode.workspace.workspaceFolders ?? []).map(candidatesIn))).flat();
		const found = /* @__PURE__ */ new Set();
		for (const { folder, isDeclared, testFiles } of candidates) {
			const isCovered = (file) => [...found].some((outer) => outer.hasTestFile(file));
			if (!isDeclared && testFiles.every(isCovered)) continue;
			const isNew = !this.projects.has(folder);
			if (isNew) this.projects.set(folder, new Project(vscode.Uri.file(folder), this));
			const project = this.projects.get(folder);
			if (isNew) this.controller.items.add(project.items.root);
			if (!found.has(project)) await project.refresh();
			found.add(project);
		}
		for (const [folder, project] of this.projects) {
			if (found.has(project)) continue;
			this.projects.delete(folder);
			project.dispose();
		}
		await vscode.commands.executeCommand("setContext", "testsfor.foundNoProject", this.controller.items.size === 0);
	}
	#onChange(file, isDeliberate) {
		if (IN_PACKAGES.test(file)) return;
		for (const project of this.projects.values()) project.onChange(file, isDeliberate);
		if (!(![...this.projects.values()].some(({ folder, items }) => {
			return items.root.children.size > 0 && isInside(folder.fsPath, file);
		}) && file.includes(`${node_path.default.sep}TestsFor`)) && !CHANGES_PROJECTS.test(node_path.default.basename(file))) return;
		clearTimeout(this.#timer);
		this.#timer = setTimeout(() => this.refresh(), QUIET_MS);
	}
};
// src/extension.ts
function start(controller, log) {
	const workspace = new Workspace(controller, log);
	const runs = new Runs(workspace);
	controller.refreshHandler = () => workspace.refresh();
	workspace.refresh();
	const update = (...items) => runs.updateSnapshots(items.filter((item) => !!item));
	return [workspace, vscode.commands.registerCommand("testsfor.updateSnapshots", update)];
}
function activate({ subscriptions }) {
	const controller = vscode.tests.createTestController("testsfor", "testsfor");
	const log = vscode.window.createOutputChannel("testsfor");
	subscriptions.push(controller, log, vscode.commands.registerCommand("testsfor.showLog", () => log.show()));
	if (vscode.workspace.isTrusted) return void subscriptions.unshift(...start(controller, log));
	const notice = controller.createTestItem("untrusted", "Trust this workspace to see its tests");
	controller.items.add(notice);
	subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(() => {
		controller.items.delete(notice.id);
		subscriptions.unshift(...start(controller, log));
	}));
}
exports.activate = activate;
