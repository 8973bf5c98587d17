// In these inputs, `source` chooses the list of source repositories.
import { readConfig } from '@flint/workspace/config';
import { repositories, sourceRepositories } from '@flint/workspace/repositories';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';
import { flag } from './shared.ts';

const one = { name: z.string(), source: flag };
const listFor = (source: boolean) => (source ? sourceRepositories : repositories);

export const list = operation({ source: flag }, ({ source }, { root }) => listFor(source).list(readConfig(root)));

export const show = operation(one, ({ name, source }, { root }) => listFor(source).find(root, name));

export const add = operation({ ...one, url: z.string() }, async ({ name, url, source }, { root, reporter }) => {
  reporter.say('done', `Cloned ${url} into ${await listFor(source).add(readConfig(root), name, url, reporter)}`);
});

export const update = operation(one, async ({ name, source }, { root, reporter }) => {
  const repository = listFor(source).find(root, name);
  await listFor(source).fetch(root, repository, reporter);
  reporter.say('done', `Updated ${repository.name} from ${repository.url}`);
});

export const remove = operation(one, async ({ name, source }, { root, reporter }) => {
  const repository = listFor(source).find(root, name);
  await listFor(source).remove(root, repository, reporter);
  reporter.say('done', `Removed ${repository.name}`);
});
