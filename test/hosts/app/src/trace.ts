export const trace: string[] = [];
