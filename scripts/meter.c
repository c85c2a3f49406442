/* meter FILE COMMAND...: runs the command, and writes to the file its processor time in seconds, and its peak resident
   memory in KB. */

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (argc < 3) return 2;
  pid_t child = fork();
  if (child == 0) {
    execvp(argv[2], argv + 2);
    perror(argv[2]);
    return 127;
  }
  int status;
  struct rusage usage;
  FILE *file = fopen(argv[1], "w");
  if (child < 0 || file == NULL || wait4(child, &status, 0, &usage) < 0) return 126;
#ifdef __APPLE__
  usage.ru_maxrss /= 1024;
#endif
  double seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec);
  fprintf(file, "%f %ld\n", seconds + (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6, usage.ru_maxrss);
  fclose(file);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
