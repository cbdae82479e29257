export { AllOf, AnyOf, Enum, Maybe } from './compare/types/combinations.js';
export { ArrayRef, HashRef } from './compare/types/containers.js';
export { defineParameterizedType, defineType, type TypeDefinition } from './compare/types/define-type.js';
export { HasMethods, InstanceOf } from './compare/types/objects.js';
export {
  Any,
  Bool,
  CodeRef,
  Defined,
  FileHandle,
  Int,
  Item,
  Num,
  Obj,
  Ref,
  RegexpRef,
  Str,
  Undef,
  Value,
} from './compare/types/simple.js';
export type { Infer, StandardSchema, Type, TypeLike } from './compare/types/type.js';
export { ConsumerOf } from './define/roles/consumer-of.js';
export { makeOptional } from './define/has.js';
