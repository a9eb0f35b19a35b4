from seamvox.sound.buffering import Buffering


def test_the_buffer_grows_after_a_stall_and_is_kept_longer_each_time():
    buffering = Buffering(0.03, lambda: False)
    assert buffering.latency_s(0) == 0.03
    buffering.stalled(0.04, 10)
    assert [buffering.latency_s(now_s) for now_s in (10, 69, 71)] == [0.5, 0.5, 0.03]
    buffering.stalled(0.2, 100)
    assert [buffering.latency_s(now_s) for now_s in (100, 699, 701)] == [0.8, 0.8, 0.03]


def test_a_busy_machine_gets_a_larger_buffer_before_any_stall():
    looks = iter([True, False])
    buffering = Buffering(0.03, lambda: next(looks))
    assert [buffering.latency_s(now_s) for now_s in (0, 0.5, 2)] == [0.25, 0.25, 0.03]
