import { Body, Controller, Get, type LoggerService, Module, Param, ParseIntPipe, Post } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { TypeOrmModule } from "@nestjs/typeorm";
import { AspectsModule } from "aspect-weaver/nestjs";
import { DataSource } from "typeorm";
import { OrderService } from "./order.service.js";
import { type Draft, Order, OutOfStock, Shelf, Stock } from "./stock.js";

@Controller("orders")
class OrderController {
  constructor(private readonly service: OrderService) {}

  @Post()
  place(@Body() draft: Draft) {
    return this.service.place(draft);
  }

  @Get(":id")
  async find(@Param("id", ParseIntPipe) id: number) {
    return { order: await this.service.find(id) };
  }
}

export async function start(url: string, logger: LoggerService) {
  @Module({
    imports: [
      TypeOrmModule.forRoot({ type: "postgres", url, entities: [Order, Shelf], synchronize: true, poolSize: 4 }),
      TypeOrmModule.forFeature([Order, Shelf]),
      AspectsModule.forRootAsync({
        inject: [DataSource],
        useFactory: (source) => ({ databases: [source], errors: [{ on: OutOfStock, status: 409, level: "info" }] }),
      }),
    ],
    controllers: [OrderController],
    providers: [OrderService, Stock],
  })
  class AppModule {}

  const app = await NestFactory.create(AppModule, { logger, abortOnError: false });
  await app.listen(0, "127.0.0.1");
  return { app, source: app.get(DataSource) };
}
