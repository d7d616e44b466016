import { InvalidArgumentError, Option } from 'commander';

export type Assignments = Record<string, string>;

/** Collects `NAME=…` arguments. `form` shows one, and `verb` says what it does to its name. */
export const assigning =
  (form: string, verb: string) =>
  (text: string, earlier: Assignments): Assignments => {
    const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(text) ?? [];
    if (!name) throw new InvalidArgumentError(`It must be ${form}.`);
    if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is ${verb} twice.`);
    return { ...earlier, [name]: value.trim() };
  };

export const setOption = (description = 'pin a parameter or axis to one value'): Option =>
  new Option('--set <name=value>', `${description}; may be repeated`)
    .argParser(assigning('NAME=VALUE, such as gamma=0.7', 'set'))
    .default({}, 'none');
