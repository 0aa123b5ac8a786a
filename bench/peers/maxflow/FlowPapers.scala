import org.apache.spark.graphx._
import org.apache.spark.{SparkConf, SparkContext}

/** Arguments: edmonds-karp|style-c PARTITIONS WARM-UP.max FILE.max. Prints "milliseconds flow rounds".
  * Both programs cache, unpersist and cut their lineage by hand, as GraphX needs.
  */
object FlowPapers {
  case class Network(graph: Graph[Int, Long], vertices: Int, source: Long, sink: Long)

  def load(sc: SparkContext, path: String, partitions: Int): Network = {
    val rows = sc.textFile(path, partitions).coalesce(partitions).map(_.split(' '))
    val header = rows.filter(_(0) != "a").collect()
    def terminal(kind: String) = header.find(row => row(0) == "n" && row(2) == kind).get(1).toLong
    val edges = rows.filter(_(0) == "a").map(row => Edge(row(1).toLong, row(2).toLong, row(3).toLong))
    val graph = Graph.fromEdges(edges, 0).cache()
    graph.vertices.count()
    Network(graph, header.find(_(0) == "p").get(2).toInt, terminal("s"), terminal("t"))
  }

  case class Visit(distance: Int, width: Long, parent: Long)
  val Far = Int.MaxValue

  def edmondsKarp(network: Network): (Long, Int) = {
    val Network(graph, _, source, sink) = network
    val sc = graph.edges.sparkContext
    val both = graph.edges.filter(e => e.srcId != e.dstId).flatMap(e => Seq(e, Edge(e.dstId, e.srcId, 0L)))
    var residual = Graph.fromEdges(both, 0).partitionBy(PartitionStrategy.EdgePartition1D).groupEdges(_ + _)
      .mapVertices((id, _) => if (id == source) Visit(0, Long.MaxValue, id) else Visit(Far, 0, id)).cache()
    // As in Arcflow's program, a search stops one edge short of the sink.
    var exits = residual.edges.filter(_.dstId == sink).map(e => e.srcId -> e.attr).collect().toMap
    var (flow, rounds) = (0L, 0)
    while (true) {
      // GraphX's pregel cannot stop at the sink, and this loop can.
      var searched = residual
      var made = List.empty[Graph[Visit, Long]]
      var (level, spreading) = (0, true)
      var tree = Map.empty[Long, Visit]
      def arrive(found: Seq[(Long, Visit)]): Unit = tree ++= found
        .collect { case (id, visit) if exits.getOrElse(id, 0L) > 0 => Visit(level + 1, math.min(visit.width, exits(id)), id) }
        .maxByOption(_.width).map(sink -> _)
      arrive(Seq(source -> Visit(0, Long.MaxValue, source)))
      while (spreading && !tree.contains(sink)) {
        val frontier = level
        val offers = searched.aggregateMessages[Visit](
          e => if (e.srcAttr.distance == frontier && e.attr > 0 && e.dstAttr.distance == Far)
            e.sendToDst(Visit(frontier + 1, math.min(e.srcAttr.width, e.attr), e.srcId)),
          (a, b) => if (a.width > b.width || (a.width == b.width && a.parent <= b.parent)) a else b).cache()
        val found = offers.collect()
        tree ++= found
        spreading = found.nonEmpty
        searched = searched.joinVertices(offers)((_, _, visit) => visit).cache()
        made ::= searched
        level += 1
        arrive(found.toSeq)
      }
      if (!tree.contains(sink)) return (flow, rounds)
      val width = tree(sink).width
      exits += tree(sink).parent -> (exits(tree(sink).parent) - width)
      val steps = Iterator.iterate(sink)(tree(_).parent).takeWhile(_ != source).map(id => (tree(id).parent, id))
      val changes = sc.broadcast(steps.flatMap { case (a, b) => Seq((a, b) -> -width, (b, a) -> width) }.toMap)
      val touched = changes.value.keySet.map(_._1).toArray.sorted
      val before = residual
      residual = residual.mapEdges { e =>
        if (java.util.Arrays.binarySearch(touched, e.srcId) >= 0) e.attr + changes.value.getOrElse((e.srcId, e.dstId), 0L) else e.attr
      }.cache()
      rounds += 1
      if (rounds % 20 == 0) residual.checkpoint()
      residual.edges.foreachPartition(_ => ())
      (before :: made).foreach(_.edges.unpersist())
      flow += width
    }
    (flow, rounds)
  }

  case class Vertex(excess: Long, label: Int, pushes: List[(Long, Long)])
  case class Pipe(id: Long, capacity: Long, flow: Long)
  case class Survey(downhill: List[(Long, Long)], lowest: Int)

  def styleC(network: Network): (Long, Int) = {
    val Network(input, vertices, source, sink) = network
    val isActive = (id: Long, vertex: Vertex) => vertex.excess > 0 && id != source && id != sink
    val surveyOf = (own: Vertex, other: Vertex, otherIsActive: Boolean, room: Long, id: Long) =>
      if (room > 0 && own.label == other.label + 1) Survey(List(id -> room), other.label)
      else Survey(Nil, if (room > 0 || (otherIsActive && other.label == own.label + 1)) other.label else Far)
    val pushedAlong = (vertex: Vertex, id: Long) => vertex.pushes.find(_._1 == id).fold(0L)(_._2)

    val pipes = input.mapEdges(e => Pipe(e.srcId * (vertices + 1) + e.dstId, e.attr, if (e.srcId == source) e.attr else 0))
    val flood = pipes.aggregateMessages[Long](e => e.sendToDst(e.attr.flow), _ + _, TripletFields.EdgeOnly)
    var graph = pipes
      .outerJoinVertices(flood)((id, _, excess) => Vertex(excess.getOrElse(0L), if (id == source) vertices else 0, Nil)).cache()
    var rounds = 0
    var spent = List.empty[Graph[Vertex, Pipe]]
    while (graph.vertices.filter { case (id, vertex) => isActive(id, vertex) }.count() > 0) {
      if (spent.size > 4) { spent.drop(4).foreach(_.unpersist()); spent = spent.take(4) }
      val surveys = graph.aggregateMessages[Survey](e => {
        val (atSrc, atDst) = (isActive(e.srcId, e.srcAttr), isActive(e.dstId, e.dstAttr))
        if (atSrc) e.sendToSrc(surveyOf(e.srcAttr, e.dstAttr, atDst, e.attr.capacity - e.attr.flow, e.attr.id))
        if (atDst) e.sendToDst(surveyOf(e.dstAttr, e.srcAttr, atSrc, e.attr.flow, e.attr.id))
      }, (a, b) => Survey(a.downhill ++ b.downhill, math.min(a.lowest, b.lowest)))
      val acted = graph.outerJoinVertices(surveys) {
        case (_, vertex, None) => vertex.copy(pushes = Nil)
        case (_, vertex, Some(Survey(Nil, lowest))) => Vertex(vertex.excess, lowest + 1, Nil)
        case (_, vertex, Some(Survey(downhill, _))) =>
          var left = vertex.excess
          val pushes = downhill.map { case (id, room) => val amount = math.min(left, room); left -= amount; id -> amount }
          Vertex(left, vertex.label, pushes.filter(_._2 > 0))
      }.mapTriplets(e => e.attr.copy(flow = e.attr.flow + pushedAlong(e.srcAttr, e.attr.id) - pushedAlong(e.dstAttr, e.attr.id))).cache()
      val inflow = acted.aggregateMessages[Long](e => {
        val amount = pushedAlong(e.srcAttr, e.attr.id) - pushedAlong(e.dstAttr, e.attr.id)
        if (amount > 0) e.sendToDst(amount)
        if (amount < 0) e.sendToSrc(-amount)
      }, _ + _)
      spent = acted :: graph :: spent
      graph = acted.joinVertices(inflow)((_, vertex, amount) => vertex.copy(excess = vertex.excess + amount)).cache()
      rounds += 1
      if (rounds % 5 == 0) { graph.checkpoint(); graph.vertices.count(); graph.edges.count() }
    }
    (graph.vertices.lookup(sink).head.excess, rounds)
  }

  def main(arguments: Array[String]): Unit = {
    val Array(program, partitions, warmUp, path) = arguments
    val settings = new SparkConf().setMaster("local[2]").setAppName("flow")
      .set("spark.shuffle.compress", "false").set("spark.broadcast.compress", "false").set("spark.locality.wait", "0")
    val sc = new SparkContext(settings)
    sc.setCheckpointDir(System.getProperty("java.io.tmpdir") + "/checkpoints")
    val solve: Network => (Long, Int) = if (program == "style-c") styleC else edmondsKarp
    solve(load(sc, warmUp, partitions.toInt))
    val network = load(sc, path, partitions.toInt)
    val start = System.nanoTime()
    val (flow, rounds) = solve(network)
    println(s"${(System.nanoTime() - start) / 1e6} $flow $rounds")
    sc.stop()
  }
}
