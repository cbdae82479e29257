import path from 'node:path';
import { TestClass, isDeeply } from 'testsfor';
import { CHECKOUT, Project } from '../../support/project.js';
import { Page } from './page.js';

/** For each item of docs/guarantees.md, by its first words: the tests that would notice if it stopped being true. */
const TESTS = {
  'A `TestsFor*` class that is not exported, or': [
    'Mistakes.classes_that_would_not_run',
    'LostTests.classes_that_exist_but_do_not_run',
  ],
  'A class or role with tests': [
    'Mistakes.classes_that_would_not_run',
    'Mistakes.classes_that_serve_others_are_no_mistake',
  ],
  'A class from a factory': ['LostTests.classes_that_exist_but_do_not_run'],
  'An exported instance': ['LostTests.classes_that_exist_but_do_not_run'],
  'A class with tests that is declared inside': ['LostTests.tests_that_nothing_reaches'],
  'A `test_*` field': [
    'Mistakes.all_of_a_class_are_listed_together',
    'LostTests.tests_that_nothing_reaches',
    'LostTests.classes_that_exist_but_do_not_run',
  ],
  'A `test_*` function that': [
    'LostTests.classes_that_exist_but_do_not_run',
    'LostTests.classes_that_serve_a_purpose_are_not_called_lost',
  ],
  'A method that is defined twice': [
    'Mistakes.all_of_a_class_are_listed_together',
    'LostTests.tests_that_nothing_reaches',
  ],
  'A test or hook that takes': ['LostTests.classes_that_exist_but_do_not_run'],
  'A plan, tag or skip on a hook': ['Mistakes.all_of_a_class_are_listed_together'],
  'A test that makes no assertions': ['Limits.a_careless_test_fails'],
  'A test or hook that is declared with': [
    'Advice.tests_of_node_test_are_not_lost',
    'LostTests.node_test_is_noticed_however_it_is_reached',
  ],
  'A file that does not load': ['Limits.a_careless_test_fails'],
  'A target that matches nothing': [
    'Targets.one_that_matches_nothing_is_an_error',
    'Discovery.nothing_found_says_where_it_looked',
  ],
  'A method named like': ['Mistakes.near_misses_get_a_warning'],
  'A `TestsFor*` class that is not exported, but': ['LostTests.a_class_that_may_be_lost_gets_a_warning'],
  'A test class or role that is only': ['LostTests.tests_that_are_only_passed_around_get_a_warning'],
  'In a run with no targets': ['Discovery.tests_that_a_whole_run_leaves_out_are_pointed_out'],
  'A description that is not text': ['Blame.a_description_that_is_not_text_gets_one_warning'],
  'Under plain `node`': ['Limits.plain_node_runs_no_class'],
  'Mistakes are found in the files': [
    'Targets.only_the_targets_own_broken_file_fails',
    'Mistakes.classes_that_serve_others_are_no_mistake',
  ],
  'A nameless test class': ['LostTests.classes_that_exist_but_do_not_run', 'Limits.a_nameless_class_may_be_missed'],
  'A file that calls `runClass`': ['LostTests.classes_that_serve_a_purpose_are_not_called_lost'],
  'The search for files': [
    'Discovery.tests_that_a_whole_run_leaves_out_are_pointed_out',
    'Limits.the_search_for_other_files_is_bounded',
  ],
  'A mock at the top': ['FileMocks.a_mock_holds_for_the_tests_of_its_file_or_block_alone'],
  '`mockModule` of a path': ['FileMocks.a_mock_that_cannot_hold_is_an_error'],
  'A module mock that nothing imports': ['FileMocks.a_mock_that_nothing_used_gets_a_warning'],
  'In a CommonJS project': [
    'FileMocks.sinon_and_proxyquire_replace_commonjs_exports',
    'FileMocks.sinon_and_proxyquire_refuse_an_es_module',
  ],
  'A test, hook or file that calls': [
    'Guards.no_way_of_exiting_ends_the_run',
    'PlantedFaults.each_fault_fails_the_run_and_is_attributed_to_its_test',
  ],
  'The verdict replaces': ['Guards.the_status_is_not_for_tests_to_set'],
  "The application's handlers": ['Applications.its_handlers_of_uncaught_errors_neither_end_the_run_nor_hide_a_failure'],
  'A test may handle its own': [
    'Applications.a_test_may_handle_its_own_uncaught_exception_and_no_later_one',
    'Applications.a_domain_that_is_never_left_takes_no_later_error',
  ],
  'On Ctrl-C': ['Signals.an_interrupt_cleans_up_and_reports'],
  'A signal that a test sends': ['Applications.a_signal_that_it_sends_itself_goes_to_its_own_listener'],
  'With no listener': ['Applications.a_signal_with_no_listener_fails_its_sender'],
  'A stub of `process.emit`': ['Applications.a_stub_of_emit_hides_nothing'],
  'A second signal': ['Signals.a_second_interrupt_does_not_wait'],
  'When the reader': ['Signals.a_closed_pipe_ends_the_run_quietly'],
  'An error in a reporter': ['OpenReporters.a_fault_in_a_reporter_fails_the_run_and_spares_the_others'],
  '`SIGKILL` or a crash': ['Limits.a_killed_serial_run_has_no_summary', 'WorkerDeaths.killed'],
  'If a test stubs `process.emit`': ['Limits.a_late_stub_of_emit_hides_a_deadlock'],
  'A test, hook or load that exceeds': [
    'Timeouts.every_error_is_shown_earliest_first',
    'Timeouts.hooks_and_loading_have_limits',
    'Limits.the_default_limits',
  ],
  'A test that waits when nothing': ['Timeouts.a_promise_that_can_never_settle'],
  'An endless loop is named': ['Timeouts.an_endless_loop_is_named_with_its_line', 'Timeouts.endless_loops_elsewhere'],
  'If something is still open': [
    'Guards.a_flood_of_late_failures_is_cut',
    'Limits.work_that_is_left_waiting_never_runs',
  ],
  'On Linux, a child process': ['Timeouts.a_child_that_blocks_the_thread_is_killed'],
  'JavaScript cannot be stopped': ['Excuses.what_a_timed_out_try_goes_on_to_do_is_a_warning'],
  'After an endless loop': ['Limits.nothing_runs_after_an_endless_loop'],
  'With `--timeout 0`': [
    'Timeouts.a_debugger_lifts_the_limits',
    'Timeouts.a_wrapper_is_not_charged_with_the_time_of_its_test',
  ],
  'Any other native call': ['Limits.a_blocked_native_call_is_named'],
  'Node cannot exit': ['Leaks.a_read_that_never_returns_does_not_hang_the_exit'],
  'A test that waits only on': ['Limits.the_default_limits'],
  'Any thrown value': ['Limits.a_careless_test_fails', 'Thrown.any_value_is_a_failure'],
  'An assertion records': ['Limits.a_careless_test_fails'],
  'All the errors': ['Timeouts.every_error_is_shown_earliest_first'],
  'A test waits for an async': ['Limits.a_careless_test_fails'],
  'An assertion, exception or rejection': ['Guards.stray_errors_go_to_the_test_that_started_them'],
  'The first five': ['Guards.a_flood_of_late_failures_is_cut'],
  'A callback that is written': ['Blame.a_callback_belongs_to_the_test_that_it_is_written_in'],
  'That includes an error': ['Blame.a_callback_keeps_what_it_rethrows_or_starts'],
  'A todo or a retry does not': [
    'Excuses.a_todo_or_a_first_try_does_not_excuse_what_comes_through_its_server',
    'Excuses.a_running_todo_does_not_excuse_what_its_handler_does_after_an_await',
    'Excuses.a_running_todo_does_not_excuse_the_test_beside_it',
  ],
  'A late failure that certainly': [
    'Excuses.what_a_timed_out_try_goes_on_to_do_is_a_warning',
    'Blame.a_todo_may_fail_late',
  ],
  '`test_skip` in a shared fixture': ['Blame.a_shared_fixture_that_skips_or_exits'],
  'Other work, such as': [
    'Blame.what_others_left_behind_is_not_claimed',
    'Guards.stray_work_of_a_loading_file_fails_that_file',
  ],
  'A callback is attributed to': [
    'Blame.what_others_left_behind_is_not_claimed',
    'Excuses.a_running_todo_does_not_excuse_the_test_beside_it',
  ],
  'An error keeps the stack': [
    'Blame.a_callback_that_could_rethrow_does_not_claim_a_stray_error',
    'Blame.a_leaked_interval_stays_with_its_test_and_the_doubt_is_told',
    'Blame.an_error_event_with_no_listener_is_no_rethrow',
    'Excuses.an_error_that_goes_to_a_test_on_a_guess_is_not_excused',
  ],
  'Code that is written in a todo': [
    'Blame.a_todo_may_fail_late',
    'Excuses.what_a_timed_out_try_goes_on_to_do_is_a_warning',
  ],
  'Work that is still waiting': ['Limits.work_that_is_left_waiting_never_runs'],
  'A promise that one test': ['Blame.a_synchronous_test_rejects_a_promise_of_its_file'],
  'From Node 24 on': ['Limits.async_work_behind_an_unrefd_timer'],
  'The harness keeps its own': ['Guards.it_survives_tests_that_wreck_the_process'],
  'The harness reads and writes': [
    'Applications.mock_fs_hides_nothing_from_the_harness',
    'Guards.a_failure_is_explained_while_the_file_system_is_mocked',
  ],
  'A test cannot close': ['Applications.it_cannot_close_the_output'],
  'What a test prints': [
    'TapReporter.no_text_changes_a_verdict',
    'JUnit.text_stays_text',
    'HtmlReporter.text_stays_text',
    'GitHubReporter.text_cannot_start_another_command',
  ],
  'While a format for programs': ['Output.no_way_of_printing_forges_a_result'],
  'Everything reaches a slow pipe': [
    'Blame.a_reader_that_pauses_times_no_test_out',
    'OpenReporters.a_slow_reader_gets_everything_and_a_closed_one_is_quiet',
  ],
  'A test may call `process.emit`': [
    'Blame.a_test_may_emit_the_events_of_the_process',
    'Signals.an_emitted_signal_is_the_tests_own',
  ],
  'The printed command': ['Discovery.the_command_to_run_again_finds_a_file_that_was_named'],
  'The harness shares': ['Guards.a_polluted_prototype_excuses_no_failure'],
  'A test keeps 32 MB': ['Output.one_large_print_is_cut_at_the_limit'],
  'Native code and worker threads': ['Limits.a_report_in_a_file_is_safe_from_threads'],
  'All classes of a process': [
    'Isolation.without_it_they_are_shared',
    'Isolation.each_file_has_its_own_modules_also_for_late_imports',
    'Bisect.ends_with_the_polluter_the_victim_and_a_command',
  ],
  '`Error.stackTraceLimit`': ['Blame.a_callback_keeps_what_it_rethrows_or_starts'],
};

export class TestsForDocGuarantees extends TestClass {
  test_each_guarantee_has_one_entry() {
    const items = new Page('docs/guarantees.md').all('list_item').map(({ text }) => text);
    const starts = items.map((text) => Object.keys(TESTS).find((start) => text.startsWith(start)) ?? text);
    isDeeply(starts, Object.keys(TESTS));
  }

  async test_each_named_test_exists() {
    using project = new Project();
    const { stdout } = await project.run(['list'], { cwd: path.relative(project.dir, CHECKOUT) });
    const known = new Set(stdout.replaceAll(/\[.*?\]|TestsFor|(?<=\.)test_/g, '').split('\n'));
    isDeeply(
      Object.values(TESTS)
        .flat()
        .filter((name) => !known.has(name)),
      [],
    );
  }
}
