/** A callback that a long piece of work calls now and then, with how much of the total is done. */
export type Progress = (done: number, total: number) => void;
