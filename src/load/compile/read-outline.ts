import type { ClassOutline, MemberOutline, Outline } from '../../model/outline.js';
import { PREFIX } from '../../model/test-files.js';
import { assignsExports, lastName, unwrapped, type Node } from './node.js';
import type { Tree } from './tree.js';

const BLOCK_MAKERS = ['describe', 'it'];

function memberName(key: Node): string | undefined {
  if (key.type === 'PrivateName') return `#${key.value}`;
  if (key.type !== 'Computed') return String(key.value);
  return key.expression!.type === 'StringLiteral' ? key.expression!.value : undefined;
}

function memberOutline(member: Node, tree: Tree): MemberOutline[] {
  const hasNoBody = member.function && !member.function.body;
  if (!member.key || member.type === 'Constructor' || hasNoBody || member.isAbstract || member.declare) return [];
  const name = memberName(member.key);
  if (name === undefined) return [];
  const decorators = (member.function ?? member).decorators ?? [];
  const isAccessor = member.function ? member.kind !== 'method' : member.type === 'AutoAccessor';
  return [
    {
      name,
      kind: isAccessor ? 'accessor' : member.function ? 'method' : 'field',
      static: member.isStatic === true,
      ...(member.type === 'AutoAccessor' && { auto: true as const }),
      ...((member.accessibility ?? 'public') !== 'public' && { hidden: true as const }),
      decorators: decorators.flatMap((decorator) => lastName(decorator) ?? []),
      ...tree.linesOf(member, decorators),
    },
  ];
}

/** The instance members that the source promises and the compiled class lacks. */
function promisedMembers({ body }: Node): Pick<ClassOutline, 'abstractMembers' | 'declaredMembers'> {
  const namesOf = (test: (member: Node) => unknown): string[] => [
    ...new Set(body.filter((member) => !member.isStatic && test(member)).flatMap(({ key }) => memberName(key!) ?? [])),
  ];
  const abstractMembers = namesOf(({ isAbstract, isOptional }) => isAbstract && !isOptional);
  const declaredMembers = namesOf(({ declare }) => declare);
  return {
    ...(abstractMembers.length > 0 && { abstractMembers }),
    ...(declaredMembers.length > 0 && { declaredMembers }),
  };
}

/** Gathers an outline from the nodes that it is shown. */
export class OutlineReader {
  readonly #tree: Tree;
  readonly #blockMakers = new Set(BLOCK_MAKERS);
  readonly #classes: { node: Node; topLevel: boolean }[] = [];
  /** The calls that seem to make a test class. */
  readonly #made: Node[] = [];
  readonly #blocks: Node[] = [];
  /** The variable or export that an expression is given to. */
  readonly #givenTo = new Map<Node, string>();
  /** Exported expressions and declarations, and the names of exported variables. */
  readonly #exported = new Set<Node | string>();

  constructor(tree: Tree) {
    this.#tree = tree;
    for (const statement of tree.program.body) {
      for (const { imported, local } of statement.type === 'ImportDeclaration' ? statement.specifiers : []) {
        if (imported && BLOCK_MAKERS.includes(imported.value)) this.#blockMakers.add(local.value);
      }
    }
  }

  /** Each node that matters has one of these words in its text. */
  get words(): string[] {
    return ['class', 'exports', ...this.#blockMakers];
  }

  see(node: Node, parent: Node, topLevel: boolean): void {
    switch (node.type) {
      case 'ClassDeclaration':
      case 'ClassExpression':
        if (!node.declare) this.#classes.push({ node, topLevel });
        break;
      case 'CallExpression':
        if (this.#makesBlock(node.callee!)) this.#blocks.push(node);
        break;
      case 'VariableDeclarator':
        if (node.init && node.id!.type === 'Identifier')
          this.#seeVariable(node.id!.value, unwrapped(node.init), topLevel);
        break;
      case 'AssignmentExpression':
        if (assignsExports(node)) this.#export(node.right!, lastName(node.left));
        break;
      default:
        if (parent === this.#tree.program) this.#seeStatement(node);
    }
  }

  #seeVariable(name: string, value: Node, topLevel: boolean): void {
    this.#givenTo.set(value, name);
    if (topLevel && value.type === 'CallExpression' && name.startsWith(PREFIX)) this.#made.push(value);
  }

  #makesBlock(callee: Node): boolean {
    if (callee.type === 'Identifier') return this.#blockMakers.has(callee.value);
    return callee.object?.type === 'Identifier' && BLOCK_MAKERS.includes(callee.property!.value);
  }

  #seeStatement(node: Node): void {
    if (node.type === 'ExportDeclaration') {
      this.#exported.add(node.declaration!);
      for (const { id } of node.declaration!.declarations ?? []) this.#exported.add(id!.value);
    } else if (node.type === 'ExportNamedDeclaration' && !node.source && !node.typeOnly) {
      for (const { orig, isTypeOnly } of node.specifiers) if (!isTypeOnly) this.#exported.add(orig!.value);
    } else if (/^(?:ExportDefault|TsExportAssignment)/.test(node.type)) {
      this.#export((node.decl ?? node.expression)!, 'default');
    }
  }

  #export(wrapped: Node, name: string | undefined): void {
    const node = unwrapped(wrapped);
    this.#exported.add(node.type === 'Identifier' ? node.value : node);
    if (name !== undefined) this.#givenTo.set(node, name === 'exports' ? 'default' : name);
    for (const property of node.type === 'ObjectExpression' ? node.properties! : []) {
      const value = property.type === 'KeyValueProperty' ? (property.value as unknown as Node) : property;
      this.#export(value, property.key && memberName(property.key));
    }
  }

  #classOutline(node: Node, topLevel: boolean): ClassOutline[] {
    const name = node.identifier?.value ?? this.#givenTo.get(node);
    if (name === undefined) return [];
    const variable = this.#givenTo.get(node) ?? name;
    return [
      {
        name,
        abstract: node.isAbstract === true,
        ...(node.superClass && { extends: this.#tree.textOf(node.superClass) }),
        exported: this.#exported.has(node) || (topLevel && this.#exported.has(variable)),
        topLevel,
        ...(!topLevel && node.type === 'ClassDeclaration' && { local: true as const }),
        members: node.body.flatMap((member) => memberOutline(member, this.#tree)),
        ...promisedMembers(node),
        ...this.#tree.linesOf(node, node.decorators),
      },
    ];
  }

  #madeOutline(call: Node): ClassOutline[] {
    const name = this.#givenTo.get(call)!;
    if (this.#exported.has(name)) return [];
    return [{ name, abstract: false, exported: false, topLevel: true, members: [], ...this.#tree.linesOf(call) }];
  }

  outline(): Outline {
    return {
      classes: [
        ...this.#classes.flatMap(({ node, topLevel }) => this.#classOutline(node, topLevel)),
        ...this.#made.flatMap((call) => this.#madeOutline(call)),
      ],
      blocks: this.#blocks.map((node) => this.#tree.linesOf(node)),
    };
  }
}
