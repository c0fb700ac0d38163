/* Shows what reaches an installed program. With SHARED it needs a library and a data file. */
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#ifdef SHARED
int library(void);
#endif

/* With this, the program is large enough to be compressed in chunks. */
char ballast[2 << 20] = {1};

static void stop(int signal) { _exit(signal + 20); }

static volatile sig_atomic_t interrupts;
static void interrupted(int signal) { interrupts++; if (write(1, "\n", 1) < 0) _exit(99); }
static void report(int signal) { _exit(interrupts); }

int main(int count, char **words) {
#ifdef SHARED
	char path[4096];
	snprintf(path, sizeof path, "%s/../share/greeting.txt", dirname(strdup(words[0])));
	if (library() != 42 || access(path, R_OK) != 0) return 99;
#endif
	if (count == 2 && strcmp(words[1], "die") == 0) raise(SIGHUP);
	if (count == 2 && strcmp(words[1], "third") == 0) return write(3, "third\n", 6) != 6;
	if (count == 2 && strcmp(words[1], "hangup") == 0) return signal(SIGHUP, SIG_DFL) != SIG_IGN;
	if (count == 2 && strcmp(words[1], "count") == 0) {
		signal(SIGINT, interrupted);
		signal(SIGTERM, report);
		puts("ready");
		fflush(stdout);
		for (;;) pause();
	}
	if (count == 2 && strcmp(words[1], "wait") == 0) {
		signal(SIGTERM, stop);
		puts("ready");
		fflush(stdout);
		for (;;) pause();
	}

	for (int i = 1; i < count; i++) printf("<%s>", words[i]);
	for (int c; (c = getchar()) != EOF;) putchar(c);
	return 7;
}
