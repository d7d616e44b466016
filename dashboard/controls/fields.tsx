import { type InputHTMLAttributes, type ReactNode, useId, useState } from 'react';

interface ChoiceProps<Value> {
  label: string;
  value: Value;
  options: { value: Value; label: string }[];
  onChange(value: Value): void;
}

export function Select<Value>({ label, value, options, onChange }: ChoiceProps<Value>): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select
        id={id}
        value={String(value)}
        disabled={options.length < 2}
        onChange={({ target }) => onChange(options[target.selectedIndex].value)}
      >
        {options.map((option) => (
          <option key={String(option.value)} value={String(option.value)}>
            {option.label}
          </option>
        ))}
      </select>
    </div>
  );
}

/** Radio buttons, drawn as one row. */
export function Segments<Value extends string>({ label, value, options, onChange }: ChoiceProps<Value>): ReactNode {
  const name = useId();
  return (
    <fieldset className="field">
      <legend>{label}</legend>
      <div className="segments">
        {options.map((option) => (
          <label key={option.value}>
            <input type="radio" name={name} checked={option.value === value} onChange={() => onChange(option.value)} />
            {option.label}
          </label>
        ))}
      </div>
    </fieldset>
  );
}

export interface TextFieldProps extends Omit<InputHTMLAttributes<HTMLInputElement>, 'onChange'> {
  label: string;
  value: string;
  onChange(text: string): void;
}

/** While it has the focus it shows what was typed, so that `0.` is not tidied to `0` on the way to `0.5`. */
export function TextField({ label, value, onChange, className = '', ...rest }: TextFieldProps): ReactNode {
  const id = useId();
  const [typed, setTyped] = useState<string>();
  return (
    <div className={`field ${className}`}>
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        value={typed ?? value}
        autoComplete="off"
        spellCheck={false}
        onChange={({ target }) => {
          setTyped(target.value);
          onChange(target.value);
        }}
        onBlur={() => setTyped(undefined)}
        {...rest}
      />
    </div>
  );
}

interface SliderProps {
  label: string;
  /** The value in words, shown above the slider. */
  reading: ReactNode;
  valueText: string;
  value: number;
  min: number;
  max: number;
  onChange(value: number): void;
}

export function Slider({ label, reading, valueText, onChange, ...range }: SliderProps): ReactNode {
  return (
    <div className="field slider">
      <span className="field-label">{reading}</span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={valueText}
        onChange={({ target }) => onChange(target.valueAsNumber)}
        {...range}
      />
    </div>
  );
}
