import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Fqn, TreeCache } from '../../src/cache/tree-cache.js';

function paths(node) {
  return [node.getFqn().elements.join(''), ...node.getChildren().flatMap(paths)];
}

test('names', () => {
  const name = Fqn.fromString('a//b/c/');
  expect([String(name), name.size(), name.getLastElement()]).toEqual(['/a/b/c', 3, 'c']);
  expect(name.getParent().equals(Fqn.fromElements('a', 'b'))).toBe(true);
  expect(name.equals(Fqn.fromElements('a', 'b/c'))).toBe(false);
  expect([name.isChildOf(Fqn.ROOT), name.isChildOf(name), name.isChildOrEquals(name)]).toEqual([true, false, true]);
  expect(Fqn.ROOT.getParent().isRoot()).toBe(true);
});

test('a moved node takes its data and children along', () => {
  const cache = new TreeCache();
  for (const name of 'cde') cache.put(`/a/b/${name}`, { name });
  cache.move('/a/b/c', '/a/b/d');
  cache.move(Fqn.fromString('/a/b/e'), Fqn.fromString('/a'));
  expect(paths(cache.getRoot())).toEqual(['', 'a', 'ab', 'abd', 'abdc', 'ae']);
  expect(cache.get('/a/b/d/c', 'name')).toBe('c');
});

test('a node reads and writes its own place', () => {
  const cache = new TreeCache();
  const node = cache.getRoot().addChild('a/b');
  node.putAll(new Map([['x', 1]]));
  expect([node.put('x', 2), node.put('y', 3), node.remove('y'), node.get('x')]).toEqual([1, undefined, 3, 2]);
  node.getData().clear();
  node.getKeys().clear();
  expect(node.dataSize()).toBe(1);
  node.addChild('c');
  node.clearData();
  expect([node.dataSize(), node.hasChild('c'), node.getChild('d')]).toEqual([0, true, undefined]);
  node.removeChildren();
  expect([node.hasChild('c'), node.removeChild(''), node.getParent().removeChild('b')]).toEqual([false, false, true]);
  expect([node.isValid(), cache.exists('/a')]).toEqual([false, true]);
});

test('a stopped cache refuses calls, and starts again empty', () => {
  const cache = new TreeCache();
  cache.put('/a', 'k', 1);
  cache.start();
  expect(cache.getCache().children.get('a').data.get('k')).toBe(1);
  cache.stop();
  expect(() => cache.get('/a', 'k')).toThrow('stopped');
  cache.start();
  expect(cache.exists('/a')).toBe(false);
});

/** The model: a flat map from a path, one letter a node, to its data. */
function flatModel() {
  const nodes = new Map([['', new Map()]]);
  const below = (path) => [...nodes].filter(([name]) => name.startsWith(path));
  const model = {
    nodes,
    put(path, key, value) {
      for (let depth = 1; depth <= path.length; depth++) {
        if (!nodes.has(path.slice(0, depth))) nodes.set(path.slice(0, depth), new Map());
      }
      const previous = model.get(path, key);
      if (key) nodes.get(path).set(key, value);
      return previous;
    },
    get: (path, key) => nodes.get(path)?.get(key),
    remove: (path, key) => [model.get(path, key), nodes.get(path)?.delete(key)][0],
    exists: (path) => nodes.has(path),
    isEmpty: (path) => below(path).length <= 1 && !nodes.get(path)?.size,
    getKeys: (path) => nodes.get(path) && new Set(nodes.get(path).keys()),
    getData: (path) => new Map(nodes.get(path)),
    clearData: (path) => nodes.get(path)?.clear(),
    removeNode: (path) => path !== '' && below(path).filter(([name]) => nodes.delete(name)).length > 0,
    move(path, parent) {
      if (path === '' || path === parent || !nodes.has(path)) return;
      if (parent.startsWith(path)) throw new Error('below');
      const moved = below(path);
      model.removeNode(path);
      for (const [name, data] of moved) {
        for (const entry of [[], ...data]) model.put(parent + name.slice(path.length - 1), ...entry);
      }
    },
  };
  return model;
}

test('any sequence of calls does what it does to a flat map', () => {
  const path = fc.string({ unit: fc.constantFrom('a', 'b'), maxLength: 3 });
  const key = fc.constantFrom('x', 'y');
  const call = fc.oneof(
    { weight: 2, arbitrary: fc.tuple(fc.constant('put'), path, key, fc.nat()) },
    fc.tuple(fc.constantFrom('get', 'remove'), path, key),
    fc.tuple(fc.constantFrom('exists', 'isEmpty', 'getKeys', 'getData', 'clearData', 'removeNode'), path),
    fc.tuple(fc.constant('move'), path, path),
  );
  const spelled = (letters) => [...letters].join('/');
  const outcome = (run) => {
    try {
      return run();
    } catch (error) {
      return error.message.includes('below') ? 'refused' : error;
    }
  };
  const agrees = fc.property(fc.array(call, { maxLength: 40, size: 'max' }), (calls) => {
    const [cache, model] = [new TreeCache(), flatModel()];
    for (const [method, at, ...rest] of calls) {
      const actual = outcome(() => cache[method](spelled(at), ...(method === 'move' ? rest.map(spelled) : rest)));
      expect(actual).toEqual(outcome(() => model[method](at, ...rest)));
    }
    expect(new Map(paths(cache.getRoot()).map((at) => [at, cache.getData(spelled(at))]))).toEqual(model.nodes);
  });
  fc.assert(agrees, { seed: 1, numRuns: 500 });
});
