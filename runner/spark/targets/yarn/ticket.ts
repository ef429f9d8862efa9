import { rm } from "node:fs/promises";
import * as z from "zod";
import type { Project } from "../../../project/file/project.ts";
import { readJson, writeJson } from "../../../project/store/files.ts";
import { ticketFile } from "../../../project/store/tickets.ts";
import { returnsSchema } from "../carrying/store.ts";

const ticketSchema = z.object({
  format: z.literal(1),
  tag: z.string(),
  report: z.string(),
  returns: returnsSchema,
});

/** All that it takes to find a run's application again. It lies in the run's folder until the run ends. */
export type Ticket = z.infer<typeof ticketSchema>;
type Store = Pick<Project, "localStore">;

export function saveTicket(project: Store, run: string, ticket: Ticket): Promise<void> {
  return writeJson(ticketFile(project, run), ticket);
}

export function readTicket(project: Store, run: string): Promise<Ticket | undefined> {
  return readJson(ticketFile(project, run), ticketSchema);
}

export function removeTicket(project: Store, run: string): Promise<void> {
  return rm(ticketFile(project, run), { force: true });
}
