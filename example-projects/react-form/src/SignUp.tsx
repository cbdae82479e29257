import { useEffect, useState, type FormEvent } from 'react';
import styles from './SignUp.module.css';

export interface Accounts {
  isFree(name: string): Promise<boolean>;
  create(name: string): Promise<void>;
}

/** How long typing must pause before the name is checked. */
export const PAUSE = 500;

export function SignUp({ accounts }: { accounts: Accounts }) {
  const [name, setName] = useState('');
  const [freeName, setFreeName] = useState<string>();
  const [error, setError] = useState<string>();
  const [isDone, setIsDone] = useState(false);

  useEffect(() => {
    setError(undefined);
    if (name === '') return undefined;
    let isCurrent = true;
    const timer = setTimeout(async () => {
      const isFree = await accounts.isFree(name);
      if (isFree) setFreeName(name);
      else if (isCurrent) setError(`${name} is taken`);
    }, PAUSE);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [accounts, name]);

  async function submit(event: FormEvent) {
    event.preventDefault();
    try {
      await accounts.create(name);
      setIsDone(true);
    } catch {
      setError('Could not sign you up. Try again.');
    }
  }

  if (isDone) return <p role="status">Welcome, {name}!</p>;
  return (
    <form className={styles.form} onSubmit={submit}>
      <label>
        User name
        <input value={name} onChange={(event) => setName(event.target.value)} />
      </label>
      {error && (
        <p role="alert" className={styles.error}>
          {error}
        </p>
      )}
      <button disabled={name !== freeName}>Sign up</button>
    </form>
  );
}
