// Whether a launcher started this process as one of several ranks, as far as its environment tells.
import { readFileSync } from 'node:fs';

/** Set by the launchers of Open MPI, MPICH and its kin, and by srun. */
const SIZE_VARIABLES = ['OMPI_COMM_WORLD_SIZE', 'MV2_COMM_WORLD_SIZE', 'PMI_SIZE', 'SLURM_STEP_NUM_TASKS'];
const RANK_VARIABLES = ['PMIX_RANK', 'PMI_RANK', 'PMI_ID', 'PALS_RANKID', 'ALPS_APP_PE'];
/** Set by the mpirun of Open MPI, of MVAPICH and of MPICH, and never by srun. */
const MPIRUN_VARIABLES = ['OMPI_COMM_WORLD_SIZE', 'MV2_COMM_WORLD_SIZE', 'MPI_LOCALNRANKS'];

const isSet = (name: string) => Boolean(process.env[name]);

/** `announced` is the number of ranks according to `sizeVariable`. */
export function readLaunch(): { isLaunched: boolean; announced: number; sizeVariable?: string } {
  if (isInShellOfStep()) return { isLaunched: false, announced: 1 };
  const sizeVariable = SIZE_VARIABLES.find(isSet);
  const announced = Number(sizeVariable && process.env[sizeVariable]);
  const isLaunched = announced > 1 || (!sizeVariable && RANK_VARIABLES.some(isSet));
  return { isLaunched, announced, sizeVariable };
}

/**
 * After `srun -n 4 --pty bash`, every command inherits the variables of task 0, though no other task runs it.
 * A task that is Node itself, or a script that starts Node, is a rank.
 */
function isInShellOfStep(): boolean {
  const { SLURM_TASK_PID: task, SLURM_PROCID: rank = '0' } = process.env;
  if (!isSet('SLURM_STEP_NUM_TASKS') || MPIRUN_VARIABLES.some(isSet)) return false;
  if (rank !== '0' || task === String(process.pid)) return false;
  const hasTerminal = isSet('SLURM_PTY_PORT');
  // Without these variables, srun has set up no way to reach the other tasks.
  if (!RANK_VARIABLES.some(isSet)) return hasTerminal || task === undefined;
  // An srun that is typed into the shell passes SLURM_PTY_PORT on to real ranks.
  return hasTerminal && isPlainShell(Number(task));
}

/** Whether a process is a shell that was given options at most, and so neither a script nor a command. */
function isPlainShell(pid: number): boolean {
  try {
    const [program, ...words] = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').filter(Boolean);
    return program.endsWith('sh') && words.every((word) => word.startsWith('-'));
  } catch {
    return false;
  }
}
