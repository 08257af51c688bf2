import type { Field, FieldValue } from "./field.js";
import { type FieldNode, type NodeOptions, node, type Visit, visitValues } from "./tree.js";

/** Declared as a method, so that a carrier's reader counts as one for any record, as its other methods do. */
export type Reader<Subject> = { read(subject: Subject, visit: Visit): void }["read"];

/**
 * The shape of a field tree, made once for many items. It builds the tree for a person, or reads only the values for a
 * filter or a table. Both come from this one description, so they always agree.
 */
export interface Outline<Subject> {
  nodes(subject: Subject): FieldNode[];
  /** Reads the values of one key in the tree's order, or of all keys for null. Null if the key never occurs. */
  reader(key: string | null): Reader<Subject> | null;
}

/** Where a field lies, and how it is shown. */
export interface Look extends Omit<NodeOptions, "children"> {
  readonly offset: number;
  readonly length: number;
}

/** For a value that no bytes of the item hold. */
export const NO_PLACE: Look = { offset: 0, length: 0 };

export const ANY_KEY = /./;

export const NOTHING: Outline<unknown> = { nodes: () => [], reader: () => null };

/** The outlines one after the other. */
export function all<Subject>(...outlines: Outline<Subject>[]): Outline<Subject> {
  return {
    nodes(subject) {
      const nodes: FieldNode[] = [];
      for (const outline of outlines) nodes.push(...outline.nodes(subject));
      return nodes;
    },
    reader(key) {
      const readers = outlines.flatMap((outline) => outline.reader(key) ?? []);
      if (readers.length <= 1) return readers[0] ?? null;
      return (subject, visit) => {
        for (const read of readers) read(subject, visit);
      };
    },
  };
}

/** One field. Where its value is null, it is left out with its children. */
export function line<Subject, Value extends FieldValue = number>(
  declared: Field,
  valueIn: (subject: Subject) => Value | null,
  look: Look | ((subject: Subject, value: Value) => Look),
  children: Outline<Subject> = NOTHING,
): Outline<Subject> {
  return {
    nodes(subject) {
      const value = valueIn(subject);
      if (value === null) return [];
      const { offset, length, label, text, mask } = typeof look === "function" ? look(subject, value) : look;
      return [node(declared, value, offset, length, { label, text, mask, children: children.nodes(subject) })];
    },
    reader(key) {
      const isWanted = key === null || key === declared.key;
      const readChildren = children.reader(key);
      if (!isWanted && readChildren === null) return null;
      return (subject, visit) => {
        const value = valueIn(subject);
        if (value === null) return;
        if (isWanted) visit(declared.key, value);
        readChildren?.(subject, visit);
      };
    },
  };
}

/** Changes the nodes, but not their values or their order: puts them under a heading, or moves their offsets. */
export function arranged<Subject>(
  outline: Outline<Subject>,
  arrange: (nodes: FieldNode[], subject: Subject) => FieldNode[],
): Outline<Subject> {
  return { nodes: (subject) => arrange(outline.nodes(subject), subject), reader: (key) => outline.reader(key) };
}

export function when<Subject>(
  test: (subject: Subject) => boolean,
  outline: Outline<Subject>,
  otherwise: Outline<Subject> = NOTHING,
): Outline<Subject> {
  return {
    nodes: (subject) => (test(subject) ? outline : otherwise).nodes(subject),
    reader(key) {
      const [read, readOtherwise] = [outline.reader(key), otherwise.reader(key)];
      if (read === null && readOtherwise === null) return null;
      return (subject, visit) => (test(subject) ? read : readOtherwise)?.(subject, visit);
    },
  };
}

function onceEach<Basis extends object, Made>(make: (basis: Basis) => Made): (basis: Basis) => Made {
  const made = new WeakMap<Basis, Made>();
  return (basis) => {
    let known = made.get(basis);
    if (known === undefined) {
      known = make(basis);
      made.set(basis, known);
    }
    return known;
  };
}

/** An outline that depends on something which many subjects share and which never changes, such as a station's setup. */
export function dependingOn<Subject, Basis extends object>(
  basisOf: (subject: Subject) => Basis,
  make: (basis: Basis) => Outline<Subject>,
): Outline<Subject> {
  const outlineFor = onceEach(make);
  return {
    nodes: (subject) => outlineFor(basisOf(subject)).nodes(subject),
    reader(key) {
      const readerFor = onceEach((basis: Basis) => outlineFor(basis).reader(key));
      return (subject, visit) => readerFor(basisOf(subject))?.(subject, visit);
    },
  };
}

/** A part whose shape depends on its data. It is built in whole to read any key that `keys` matches. */
export function built<Subject>(keys: RegExp, build: (subject: Subject) => FieldNode[]): Outline<Subject> {
  return {
    nodes: build,
    reader(key) {
      if (key !== null && !keys.test(key)) return null;
      return (subject, visit) => visitValues(build(subject), key, visit);
    },
  };
}
