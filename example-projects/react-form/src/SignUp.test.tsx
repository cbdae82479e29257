import { act, render, screen } from '@testing-library/react';
import { userEvent } from '@testing-library/user-event';
import { is, isDeeply, snapshotOk, TestClass } from 'testsfor';
import { fakeTimers, spy, type Clock } from 'testsfor/mock';
import { PAUSE, SignUp } from './SignUp';

const button = () => screen.getByRole<HTMLButtonElement>('button');

export class TestsForSignUp extends TestClass {
  static instancePerTest = true;

  accounts = {
    isFree: spy(async (name: string) => name !== 'ada'),
    create: spy(async (_name: string) => {}),
  };
  clock!: Clock;

  test_setup() {
    this.clock = fakeTimers();
    render(<SignUp accounts={this.accounts} />);
  }

  type(name: string) {
    return userEvent.type(screen.getByLabelText('User name'), name);
  }

  async submit(name: string) {
    await this.type(name);
    await act(() => this.clock.tickAsync(PAUSE));
    await userEvent.click(button());
  }

  test_starts_empty() {
    snapshotOk(document.querySelector('form'));
  }

  async test_checks_the_name_once_typing_pauses() {
    await this.type('grace');
    await act(() => this.clock.tickAsync(PAUSE - 1));
    isDeeply(this.accounts.isFree.calls, []);
    is(button().disabled, true);

    await act(() => this.clock.tickAsync(1));
    isDeeply(this.accounts.isFree.calls, [['grace']]);
    is(button().disabled, false);
  }

  async test_says_that_a_name_is_taken() {
    await this.type('ada');
    // While it waits, findByRole moves the fake clock.
    const alert = await screen.findByRole('alert');
    is(alert.textContent, 'ada is taken');
    is(alert.className, 'error');
    is(button().disabled, true);
  }

  async test_signs_up() {
    await this.submit('grace');
    is((await screen.findByRole('status')).textContent, 'Welcome, grace!');
    isDeeply(this.accounts.create.calls, [['grace']]);
  }

  async test_offers_another_try_after_a_failure() {
    this.accounts.create.rejects(new Error('offline'));
    await this.submit('grace');
    is((await screen.findByRole('alert')).textContent, 'Could not sign you up. Try again.');
    is(button().disabled, false);
  }
}
