// The small controls that every form uses.

import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** A value and the words for it. */
export type Option<T> = readonly [T, string];

interface InputProps {
  /** What a screen reader calls it. */
  name: string;
  value: string;
  onInput: (value: string) => void;
  placeholder?: string;
  class?: string;
  /** Whether the error on show is about it. */
  isAtFault?: boolean;
}

export function Input({ name, value, onInput, isAtFault, ...rest }: InputProps): VNode {
  return (
    <input
      type="text"
      aria-label={name}
      aria-invalid={isAtFault}
      aria-describedby={isAtFault ? "fault" : undefined}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      value={value}
      onInput={({ currentTarget }) => onInput(currentTarget.value)}
      {...rest}
    />
  );
}

interface ChoiceProps<T> {
  name: string;
  value: T;
  options: readonly Option<T>[];
  onChange: (value: T) => void;
}

export function Select<T>({ name, value, options, onChange }: ChoiceProps<T>): VNode {
  // A link may name what is not on offer. The solver then says what is wrong with it.
  const all = options.some(([own]) => own === value)
    ? options
    : [...options, [value, String(value)] as const];
  return (
    <select
      aria-label={name}
      value={String(value)}
      onChange={({ currentTarget }) => onChange(all[currentTarget.selectedIndex]![0])}
    >
      {all.map(([own, words]) => (
        <option key={own} value={String(own)}>
          {words}
        </option>
      ))}
    </select>
  );
}

/** A row of buttons, of which one is pressed. */
export function Segments<T>(props: ChoiceProps<T> & { unavailable?: T }): VNode {
  const { name, value, options, onChange, unavailable } = props;
  return (
    <div class="segments" role="group" aria-label={name}>
      {options.map(([own, words]) => (
        <button
          key={own}
          type="button"
          aria-pressed={own === value}
          disabled={own === unavailable}
          onClick={() => own !== value && onChange(own)}
        >
          {words}
        </button>
      ))}
    </div>
  );
}

export function Check({
  value,
  onChange,
  children,
}: {
  value: boolean;
  onChange: (value: boolean) => void;
  children: string;
}): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        aria-label={children}
        checked={value}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      {children}
    </label>
  );
}

/** A control after its label, with a remark below. */
export function Field({
  label,
  hint,
  children,
}: {
  label: ComponentChildren;
  hint?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

/** A button that shows only a sign. */
export function Sign({
  name,
  sign,
  onClick,
  disabled,
}: {
  name: string;
  sign: string;
  onClick: () => void;
  disabled?: boolean;
}): VNode {
  return (
    <button
      type="button"
      class="sign"
      aria-label={name}
      title={name}
      disabled={disabled}
      onClick={onClick}
    >
      {sign}
    </button>
  );
}

/** The class that gives a player's colour, as in the drawings. */
export const ink = (player: number): string => `ink-${player % 6}`;

export function Player({ index, name }: { index: number; name?: string }): VNode {
  return (
    <>
      <span class={`pill ${ink(index)}`}>{index + 1}</span> <bdi>{name}</bdi>
    </>
  );
}

export function FileButton({
  onFile,
  children,
}: {
  onFile: (file: File) => void;
  children: string;
}): VNode {
  const input = useRef<HTMLInputElement>(null);
  const take = ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    if (currentTarget.files?.[0]) onFile(currentTarget.files[0]);
    currentTarget.value = "";
  };
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        {children}
      </button>
      <input ref={input} type="file" hidden onChange={take} />
    </>
  );
}

/** A button that drops a list of actions. One that is `undefined` is shown as not to be had. */
export function Menu({
  name,
  items,
}: {
  name: string;
  items: [string, (() => void) | undefined][];
}): VNode {
  const menu = useRef<HTMLDetailsElement>(null);
  const close = () => {
    menu.current!.open = false;
    menu.current!.querySelector("summary")!.focus();
  };
  useEffect(() => {
    const listening = new AbortController();
    const leave = ({ target }: Event) => {
      if (!(target instanceof Node && menu.current!.contains(target))) menu.current!.open = false;
    };
    for (const type of ["pointerdown", "focusin", "blur"])
      addEventListener(type, leave, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return (
    <details ref={menu} class="menu" onKeyDown={({ key }) => key === "Escape" && close()}>
      <summary>{name}</summary>
      <div onClick={close}>
        {items.map(([words, act]) => (
          <button key={words} type="button" disabled={!act} onClick={act}>
            {words}
          </button>
        ))}
      </div>
    </details>
  );
}

/** The library's messages are clauses. One that starts with a file's name stays as it is. */
export function sentence(clause: string): string {
  return clause
    .replace(/^[a-z]+ /, (word) => word[0]!.toUpperCase() + word.slice(1))
    .replace(/(?<![.?])$/, ".");
}

export function Notes({ notes }: { notes: string[] }): VNode {
  return (
    <>
      {notes.map((note, at) => (
        <p key={at} class="note">
          {sentence(note)}
        </p>
      ))}
    </>
  );
}
