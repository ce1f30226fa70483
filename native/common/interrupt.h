/* Signal handlers that raise a flag for the kernels. That of SIGINT then runs the one before it. */
#ifndef RRX_INTERRUPT_H
#define RRX_INTERRUPT_H

#include <signal.h>

/* No lock: the flag is cleared before the handler is installed, and then only ever raised. It
   guards no other data, so a thread that sees it late just stops a poll later. */
static int rrx_interrupt_flag;
static struct sigaction rrx_outer_action;

static void rrx_on_interrupt(int number, siginfo_t *info, void *context) {
    __atomic_store_n(&rrx_interrupt_flag, 1, __ATOMIC_RELAXED);
    if (rrx_outer_action.sa_flags & SA_SIGINFO) /* as polars installs, in front of Python's */
        rrx_outer_action.sa_sigaction(number, info, context);
    else
        rrx_outer_action.sa_handler(number);
}

static inline int rrx_interrupted(void) {
    return __atomic_load_n(&rrx_interrupt_flag, __ATOMIC_RELAXED);
}

/* Returns whether the handler was installed; it is not where SIGINT is ignored or fatal. */
static int rrx_catch_interrupt(void) {
    struct sigaction action;
    sigaction(SIGINT, NULL, &action);
    if (action.sa_handler == SIG_IGN || action.sa_handler == SIG_DFL ||
        action.sa_sigaction == rrx_on_interrupt)
        return 0;
    rrx_outer_action = action;
    __atomic_store_n(&rrx_interrupt_flag, 0, __ATOMIC_RELAXED);
    action.sa_sigaction = rrx_on_interrupt;
    action.sa_flags |= SA_SIGINFO;
    return sigaction(SIGINT, &action, NULL) == 0;
}

static void rrx_release_interrupt(void) { sigaction(SIGINT, &rrx_outer_action, NULL); }

/* Like the flag above, it is only ever raised, and guards no other data. */
static int rrx_time_is_up_flag;

static void rrx_on_time_up(int number) {
    __atomic_store_n(&rrx_time_is_up_flag, 1, __ATOMIC_RELAXED);
}

static inline int rrx_time_is_up(void) {
    return __atomic_load_n(&rrx_time_is_up_flag, __ATOMIC_RELAXED);
}

static void rrx_catch_time_up(int number) {
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = rrx_on_time_up;
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

#endif
