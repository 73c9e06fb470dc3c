import { Injectable } from "@nestjs/common";
import { InjectRepository } from "@nestjs/typeorm";
import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn, Repository } from "typeorm";

export interface Draft {
  item: string;
}

@Entity("orders")
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Column() item!: string;
}

@Entity("shelves")
export class Shelf {
  @PrimaryColumn() item!: string;
  @Column() count!: number;
}

export class OutOfStock extends Error {}

@Injectable()
export class Stock {
  constructor(@InjectRepository(Shelf) private readonly shelves: Repository<Shelf>) {}

  async take({ item }: Order) {
    await this.shelves.decrement({ item }, "count", 1);
    const { count } = await this.shelves.findOneByOrFail({ item });
    if (count < 0) throw new OutOfStock(`No ${item} is left`);
  }
}
