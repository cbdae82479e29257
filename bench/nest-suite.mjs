// Writes a NestJS application, whose time goes to packages, with its tests as classes or as a jest suite.
import { range, writeFiles } from './suite.mjs';

const TESTS_PER_FILE = 5;

const feature = (n) => `import { Body, Controller, Get, Injectable, Module, NotFoundException } from '@nestjs/common';
import { Param, ParseIntPipe, Post } from '@nestjs/common';

export class Item${n} {
  id!: number;
  name!: string;
}

@Injectable()
export class Repository${n} {
  private readonly items: Item${n}[] = [];

  async insert(name: string): Promise<Item${n}> {
    const item = { id: this.items.length + 1, name };
    this.items.push(item);
    return item;
  }

  async find(id: number): Promise<Item${n} | undefined> {
    return this.items.find((item) => item.id === id);
  }
}

@Injectable()
export class Service${n} {
  constructor(private readonly repository: Repository${n}) {}

  create(name: string): Promise<Item${n}> {
    return this.repository.insert(name.trim());
  }

  async get(id: number): Promise<Item${n}> {
    const item = await this.repository.find(id);
    if (!item) throw new NotFoundException();
    return item;
  }
}

@Controller('items${n}')
export class Controller${n} {
  constructor(private readonly service: Service${n}) {}

  @Post()
  create(@Body('name') name: string): Promise<Item${n}> {
    return this.service.create(name);
  }

  @Get(':id')
  get(@Param('id', ParseIntPipe) id: number): Promise<Item${n}> {
    return this.service.get(id);
  }
}

@Module({ controllers: [Controller${n}], providers: [Repository${n}, Service${n}] })
export class Module${n} {}
`;

// Each test builds its own Nest module. `equal` writes an assertion in the runner's style.
const KINDS = {
  Service: {
    imports: (n) => `import { Module${n}, Service${n} } from '../src/feature${n}';`,
    body: (n, name, equal) => `const module = await Test.createTestingModule({ imports: [Module${n}] }).compile();
    const service = module.get(Service${n});
    await service.create(' ${name} ');
    ${equal('await service.get(1)', `{ id: 1, name: '${name}' }`)};`,
  },
  Http: {
    imports: (n) => `import request from 'supertest';\nimport { Module${n} } from '../src/feature${n}';`,
    body: (n, name, equal) => `const module = await Test.createTestingModule({ imports: [Module${n}] }).compile();
    const app = await module.createNestApplication().init();
    await request(app.getHttpServer()).post('/items${n}').send({ name: '${name}' }).expect(201);
    const { body } = await request(app.getHttpServer()).get('/items${n}/1');
    await app.close();
    ${equal('body', `{ id: 1, name: '${name}' }`)};`,
  },
};

const isDeeply = (got, expected) => `isDeeply(${got}, ${expected})`;
const toEqual = (got, expected) => `expect(${got}).toEqual(${expected})`;

function testFile(style, kind, n) {
  const { imports, body } = KINDS[kind];
  const head = `import { Test } from '@nestjs/testing';\n${imports(n)}\n`;
  const tests = (write) => range(TESTS_PER_FILE).map(write).join('\n');
  if (style.checks) {
    const its = tests((test) => `  it('test ${test}', async () => {\n    ${body(n, test, toEqual)}\n  });\n`);
    return [`t/${kind}${n}.test.ts`, `${head}\ndescribe('${kind}${n}', () => {\n${its}});\n`];
  }
  const methods = tests((test) => `  async test_${test}() {\n    ${body(n, test, isDeeply)}\n  }\n`);
  const own = `import { isDeeply, TestClass } from 'testsfor';\n`;
  return [
    `t/TestsFor${kind}${n}.ts`,
    `${head}${own}\nexport class TestsFor${kind}${n} extends TestClass {\n${methods}}\n`,
  ];
}

const SWC = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

/** Returns how many tests it has written. */
export function writeNestSuite(folder, style, { features }) {
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const compilerOptions = { target: 'es2022', module: 'commonjs', esModuleInterop: true, strict: true, ...decorators };
  const tests = Object.keys(KINDS).flatMap((kind) => range(features).map((n) => testFile(style, kind, n)));
  writeFiles(folder, {
    'package.json': JSON.stringify({ private: true, jest: { transform: { '\\.ts$': ['@swc/jest', SWC] } } }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    ...Object.fromEntries(range(features).map((n) => [`src/feature${n}.ts`, feature(n)])),
    ...Object.fromEntries(tests),
  });
  return tests.length * TESTS_PER_FILE;
}
